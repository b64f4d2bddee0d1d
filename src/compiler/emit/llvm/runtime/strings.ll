; The helpers of a generated module for output, strings and the text of numbers.

;;;; decimal
@text.decimal = private constant [3 x i8] c"%d\00"

;;;; write_int: decimal printf
define internal void @write_int(i32 %value) {
entry:
  %decimal.text = bitcast [3 x i8]* @text.decimal to i8*
  call i32 (i8*, ...) @printf(i8* %decimal.text, i32 %value)
  ret void
}

;;;; write_newline: putchar
define internal void @write_newline() {
entry:
  call i32 @putchar(i32 10)
  ret void
}

;;;; String
; UTF-8 text that never changes: its bytes and their number. It may hold NUL.
%String = type { i8*, i64 }

;;;; make_string: String
define internal %String @make_string(i8* %bytes, i64 %length) {
entry:
  %half = insertvalue %String zeroinitializer, i8* %bytes, 0
  %string = insertvalue %String %half, i64 %length, 1
  ret %String %string
}

;;;; fail: String begin_error exit
@text.message = private constant [6 x i8] c"%.*s\0A\00"

define internal void @fail(%String %message, i32 %line) {
entry:
  %bytes = extractvalue %String %message, 0
  %length = extractvalue %String %message, 1
  %width = trunc i64 %length to i32
  call void @begin_error(i32 %line)
  %message.text = bitcast [6 x i8]* @text.message to i8*
  call i32 (i32, i8*, ...) @dprintf(i32 2, i8* %message.text, i32 %width, i8* %bytes)
  call void @exit(i32 3)
  unreachable
}

;;;; byte_at: String
define internal i32 @byte_at(%String %text, i64 %index) {
entry:
  %bytes = extractvalue %String %text, 0
  %address = getelementptr i8, i8* %bytes, i64 %index
  %byte = load i8, i8* %address
  %code = zext i8 %byte to i32
  ret i32 %code
}

;;;; write_string: byte_at putchar
define internal void @write_string(%String %text) {
entry:
  %length = extractvalue %String %text, 1
  br label %test
test:
  %index = phi i64 [ 0, %entry ], [ %next, %write ]
  %is_inside = icmp ult i64 %index, %length
  br i1 %is_inside, label %write, label %done
write:
  %byte = call i32 @byte_at(%String %text, i64 %index)
  call i32 @putchar(i32 %byte)
  %next = add i64 %index, 1
  br label %test
done:
  ret void
}

;;;; concat: make_string allocate memmove
@newest_end = internal global i8* null
@newest_room = internal global i64 0

define internal void @append(%String %text) {
entry:
  %bytes = extractvalue %String %text, 0
  %length = extractvalue %String %text, 1
  %end = load i8*, i8** @newest_end
  %room = load i64, i64* @newest_room
  call i8* @memmove(i8* %end, i8* %bytes, i64 %length)
  %new_end = getelementptr i8, i8* %end, i64 %length
  %new_room = sub i64 %room, %length
  store i8* %new_end, i8** @newest_end
  store i64 %new_room, i64* @newest_room
  ret void
}

; The newest string has room after it, so one that is built piece by piece is seldom copied.
define internal %String @concat(%String %left, %String %right) {
entry:
  %left_bytes = extractvalue %String %left, 0
  %left_length = extractvalue %String %left, 1
  %right_length = extractvalue %String %right, 1
  %length = add i64 %left_length, %right_length
  %left_end = getelementptr i8, i8* %left_bytes, i64 %left_length
  %end = load i8*, i8** @newest_end
  %room = load i64, i64* @newest_room
  %is_newest = icmp eq i8* %left_end, %end
  %right_fits = icmp ult i64 %right_length, %room
  %can_grow = and i1 %is_newest, %right_fits
  br i1 %can_grow, label %add_right, label %find_room
find_room:
  %both_fit = icmp ult i64 %length, %room
  br i1 %both_fit, label %add_left, label %make_room
make_room:
  %twice = mul i64 %length, 2
  %size = add i64 %twice, 4096
  %memory = call i8* @allocate(i64 %size)
  store i8* %memory, i8** @newest_end
  store i64 %size, i64* @newest_room
  br label %add_left
add_left:
  call void @append(%String %left)
  br label %add_right
add_right:
  call void @append(%String %right)
  %new_end = load i8*, i8** @newest_end
  %back = sub i64 0, %length
  %start = getelementptr i8, i8* %new_end, i64 %back
  %result = call %String @make_string(i8* %start, i64 %length)
  ret %String %result
}

;;;; compare_strings: String memcmp
define internal i32 @compare_strings(%String %left, %String %right) {
entry:
  %left_bytes = extractvalue %String %left, 0
  %left_length = extractvalue %String %left, 1
  %right_bytes = extractvalue %String %right, 0
  %right_length = extractvalue %String %right, 1
  %is_shorter = icmp ult i64 %left_length, %right_length
  %is_longer = icmp ugt i64 %left_length, %right_length
  %common = select i1 %is_shorter, i64 %left_length, i64 %right_length
  %by_bytes = call i32 @memcmp(i8* %left_bytes, i8* %right_bytes, i64 %common)
  %if_not_shorter = zext i1 %is_longer to i32
  %by_length = select i1 %is_shorter, i32 -1, i32 %if_not_shorter
  %is_tied = icmp eq i32 %by_bytes, 0
  %order = select i1 %is_tied, i32 %by_length, i32 %by_bytes
  ret i32 %order
}

;;;; encode_char: make_string
@encoded = internal global [4 x i8] zeroinitializer

; A character in UTF-8, written from its last byte. The result lasts until the next call.
define internal %String @encode_char(i32 %code) {
entry:
  %is_ascii = icmp ult i32 %code, 128
  br label %test
test:
  %rest = phi i32 [ %code, %entry ], [ %higher, %continuation ]
  %length = phi i32 [ 1, %entry ], [ %longer, %continuation ]
  %index = sub i32 4, %length
  %address = getelementptr [4 x i8], [4 x i8]* @encoded, i32 0, i32 %index
  %room = lshr i32 128, %length
  %is_short = icmp ult i32 %rest, %room
  %has_continuation = icmp ugt i32 %length, 1
  %fits = select i1 %has_continuation, i1 %is_short, i1 %is_ascii
  br i1 %fits, label %first, label %continuation
continuation:
  %low = and i32 %rest, 63
  %marked = or i32 %low, 128
  %byte = trunc i32 %marked to i8
  store i8 %byte, i8* %address
  %higher = lshr i32 %rest, 6
  %longer = add i32 %length, 1
  br label %test
first:
  %ones = lshr i32 3840, %length
  %mark = select i1 %is_ascii, i32 0, i32 %ones
  %lead = or i32 %mark, %rest
  %lead_byte = trunc i32 %lead to i8
  store i8 %lead_byte, i8* %address
  %bytes = zext i32 %length to i64
  %result = call %String @make_string(i8* %address, i64 %bytes)
  ret %String %result
}

;;;; write_char: write_string encode_char
define internal void @write_char(i32 %code) {
entry:
  %text = call %String @encode_char(i32 %code)
  call void @write_string(%String %text)
  ret void
}

;;;; new_string: make_string allocate memmove
define internal %String @new_string(i8* %text, i32 %count) {
entry:
  %length = zext i32 %count to i64
  %bytes = call i8* @allocate(i64 %length)
  call i8* @memmove(i8* %bytes, i8* %text, i64 %length)
  %result = call %String @make_string(i8* %bytes, i64 %length)
  ret %String %result
}

;;;; int_to_string: new_string decimal snprintf
define internal %String @int_to_string(i32 %value) {
entry:
  %text = alloca i8, i32 12
  %decimal.text = bitcast [3 x i8]* @text.decimal to i8*
  %length = call i32 (i8*, i64, i8*, ...) @snprintf(i8* %text, i64 12, i8* %decimal.text, i32 %value)
  %result = call %String @new_string(i8* %text, i32 %length)
  ret %String %result
}

;;;; format_real: new_string snprintf
; NaN never has a sign.
define internal %String @format_real(i8* %format, double %x) {
entry:
  %text = alloca i8, i32 320
  %is_nan = fcmp uno double %x, %x
  %shown = select i1 %is_nan, double 0x7FF8000000000000, double %x
  %length = call i32 (i8*, i64, i8*, ...) @snprintf(i8* %text, i64 320, i8* %format, double %shown)
  %result = call %String @new_string(i8* %text, i32 %length)
  ret %String %result
}

;;;; with_point: format_real byte_at
@text.six_decimals = private constant [5 x i8] c"%.6f\00"

; From one to six decimals after a point. What rounds to zero has no sign.
define internal %String @with_point(double %x) {
entry:
  %is_above = fcmp oge double %x, -5.0e-7
  %is_below = fcmp ole double %x, 0.0
  %rounds_to_zero = and i1 %is_above, %is_below
  %shown = select i1 %rounds_to_zero, double 0.0, double %x
  %six_decimals.text = bitcast [5 x i8]* @text.six_decimals to i8*
  %text = call %String @format_real(i8* %six_decimals.text, double %shown)
  %full_length = extractvalue %String %text, 1
  br label %trim
trim:
  %length = phi i64 [ %full_length, %entry ], [ %last, %trim ]
  %last = sub i64 %length, 1
  %before_last = sub i64 %length, 2
  %digit = call i32 @byte_at(%String %text, i64 %last)
  %previous = call i32 @byte_at(%String %text, i64 %before_last)
  %is_zero = icmp eq i32 %digit, 48
  %has_another = icmp ne i32 %previous, 46
  %is_needless = and i1 %is_zero, %has_another
  br i1 %is_needless, label %trim, label %done
done:
  %result = insertvalue %String %text, i64 %length, 1
  ret %String %result
}

;;;; with_comma: with_point strspn
@text.whole_number = private constant [12 x i8] c"-0123456789\00"

; Up to six decimals after a comma. A whole number has none.
define internal %String @with_comma(double %x) {
entry:
  %text = call %String @with_point(double %x)
  %bytes = extractvalue %String %text, 0
  %length = extractvalue %String %text, 1
  %whole_number.text = bitcast [12 x i8]* @text.whole_number to i8*
  %point = call i64 @strspn(i8* %bytes, i8* %whole_number.text)
  %mark = call i32 @byte_at(%String %text, i64 %point)
  %is_finite = icmp eq i32 %mark, 46
  br i1 %is_finite, label %finite, label %word
word:
  ret %String %text
finite:
  %address = getelementptr i8, i8* %bytes, i64 %point
  store i8 44, i8* %address
  %last = sub i64 %length, 1
  %digit = call i32 @byte_at(%String %text, i64 %last)
  %is_whole = icmp eq i32 %digit, 48
  %kept = select i1 %is_whole, i64 %point, i64 %length
  %result = insertvalue %String %text, i64 %kept, 1
  ret %String %result
}

;;;; scientific: format_real
@text.twelve_decimals = private constant [6 x i8] c"%.12E\00"

define internal %String @scientific(double %x) {
entry:
  %twelve_decimals.text = bitcast [6 x i8]* @text.twelve_decimals to i8*
  %text = call %String @format_real(i8* %twelve_decimals.text, double %x)
  ret %String %text
}

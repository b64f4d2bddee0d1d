; The helpers of a generated module that read the input.

;;;; peek_byte take_byte put_back: getchar
; Bytes that are read but not yet used. The last one is next.
@bytes_ahead = internal global [3 x i32] zeroinitializer
@count_ahead = internal global i32 0

define internal void @put_back(i32 %byte) {
entry:
  %count = load i32, i32* @count_ahead
  %address = getelementptr [3 x i32], [3 x i32]* @bytes_ahead, i32 0, i32 %count
  store i32 %byte, i32* %address
  %more = add i32 %count, 1
  store i32 %more, i32* @count_ahead
  ret void
}

define internal i32 @take_byte() {
entry:
  %count = load i32, i32* @count_ahead
  %is_empty = icmp eq i32 %count, 0
  br i1 %is_empty, label %read, label %reuse
read:
  %fresh = call i32 @getchar()
  ret i32 %fresh
reuse:
  %last = sub i32 %count, 1
  store i32 %last, i32* @count_ahead
  %address = getelementptr [3 x i32], [3 x i32]* @bytes_ahead, i32 0, i32 %last
  %byte = load i32, i32* %address
  ret i32 %byte
}

define internal i32 @peek_byte() {
entry:
  %byte = call i32 @take_byte()
  call void @put_back(i32 %byte)
  ret i32 %byte
}

;;;; take_between: peek_byte
; Takes the next byte only if it is from `low` to `high`, and tells whether it did.
define internal i1 @take_between(i32 %low, i32 %high) {
entry:
  %byte = call i32 @take_byte()
  %is_above = icmp sge i32 %byte, %low
  %is_below = icmp sle i32 %byte, %high
  %is_between = and i1 %is_above, %is_below
  br i1 %is_between, label %taken, label %left
taken:
  ret i1 true
left:
  call void @put_back(i32 %byte)
  ret i1 false
}

;;;; at_end is_in_word: take_between
@has_started = internal global i1 false

define internal void @skip_byte_order_mark() {
entry:
  %has_started = load i1, i1* @has_started
  store i1 true, i1* @has_started
  br i1 %has_started, label %done, label %first
first:
  %has_first = call i1 @take_between(i32 239, i32 239)
  br i1 %has_first, label %second, label %done
second:
  %has_second = call i1 @take_between(i32 187, i32 187)
  br i1 %has_second, label %third, label %undo_first
third:
  %has_third = call i1 @take_between(i32 191, i32 191)
  br i1 %has_third, label %done, label %undo_second
undo_second:
  call void @put_back(i32 187)
  br label %undo_first
undo_first:
  call void @put_back(i32 239)
  br label %done
done:
  ret void
}

; Whether a byte is next that is not white space.
define internal i1 @is_in_word() {
entry:
  %byte = call i32 @peek_byte()
  switch i32 %byte, label %yes [
    i32 -1, label %no  i32 9, label %no  i32 10, label %no  i32 11, label %no
    i32 12, label %no  i32 13, label %no  i32 32, label %no
  ]
yes:
  ret i1 true
no:
  ret i1 false
}

; Skips white space, and tells whether the input ends there.
define internal i1 @at_end() {
entry:
  call void @skip_byte_order_mark()
  br label %look
look:
  %has_word = call i1 @is_in_word()
  br i1 %has_word, label %word, label %skip
skip:
  %has_skipped = call i1 @take_between(i32 0, i32 255)
  br i1 %has_skipped, label %look, label %end
word:
  ret i1 false
end:
  ret i1 true
}

;;;; expect_input: at_end fail_if
@text.no_input = private constant [49 x i8] c"expected more input, but found the end of input\0A\00"

define internal void @expect_input(i32 %line) {
entry:
  %is_at_end = call i1 @at_end()
  %no_input.text = bitcast [49 x i8]* @text.no_input to i8*
  call void @fail_if(i1 %is_at_end, i32 %line, i8* %no_input.text, i32 0, i32 0)
  ret void
}

;;;; take_word check_word: expect_input realloc or_out_of_memory
@word = internal global i8* null
@word_room = internal global i64 0

; The next word, which lasts until the next call. A NUL in it becomes `?`.
define internal i8* @take_word(i32 %line) {
entry:
  call void @expect_input(i32 %line)
  br label %test
test:
  %length = phi i64 [ 0, %entry ], [ %longer, %append ]
  %room = load i64, i64* @word_room
  %is_full = icmp eq i64 %length, %room
  br i1 %is_full, label %grow, label %look
grow:
  %twice = mul i64 %room, 2
  %new_room = add i64 %twice, 64
  %old = load i8*, i8** @word
  %new = call i8* @realloc(i8* %old, i64 %new_room)
  %checked = call i8* @or_out_of_memory(i8* %new)
  store i8* %checked, i8** @word
  store i64 %new_room, i64* @word_room
  br label %look
look:
  %word = load i8*, i8** @word
  %end = getelementptr i8, i8* %word, i64 %length
  %has_more = call i1 @is_in_word()
  br i1 %has_more, label %append, label %done
append:
  %code = call i32 @take_byte()
  %byte = trunc i32 %code to i8
  %is_nul = icmp eq i8 %byte, 0
  %kept = select i1 %is_nul, i8 63, i8 %byte
  store i8 %kept, i8* %end
  %longer = add i64 %length, 1
  br label %test
done:
  store i8 0, i8* %end
  ret i8* %word
}

@text.bad_word = private constant [32 x i8] c"expected %s, but found \22%.40s\22\0A\00"

; Ends the program unless the last word is a valid number that stops at `end`.
define internal void @check_word(i1 %is_valid, i8* %end, i8* %expected, i32 %line) {
entry:
  %after = load i8, i8* %end
  %is_whole = icmp eq i8 %after, 0
  %is_right = and i1 %is_valid, %is_whole
  br i1 %is_right, label %right, label %wrong
wrong:
  %word = load i8*, i8** @word
  call void @begin_error(i32 %line)
  %bad_word.text = bitcast [32 x i8]* @text.bad_word to i8*
  call i32 (i32, i8*, ...) @dprintf(i32 2, i8* %bad_word.text, i8* %expected, i8* %word)
  call void @exit(i32 3)
  unreachable
right:
  ret void
}

;;;; read_int: take_word strtoll
@text.an_integer = private constant [17 x i8] c"a 32-bit integer\00"

define internal i32 @read_int(i32 %line) {
entry:
  %end.addr = alloca i8*
  %word = call i8* @take_word(i32 %line)
  %wide = call i64 @strtoll(i8* %word, i8** %end.addr, i32 10)
  %end = load i8*, i8** %end.addr
  %value = trunc i64 %wide to i32
  %widened = sext i32 %value to i64
  %fits = icmp eq i64 %widened, %wide
  %an_integer.text = bitcast [17 x i8]* @text.an_integer to i8*
  call void @check_word(i1 %fits, i8* %end, i8* %an_integer.text, i32 %line)
  ret i32 %value
}

;;;; read_real: take_word strspn strtod
@text.digits = private constant [11 x i8] c"0123456789\00"
@text.signs = private constant [3 x i8] c"+-\00"
@text.exponent_marks = private constant [3 x i8] c"eE\00"
@text.a_number = private constant [9 x i8] c"a number\00"

; What follows `count` of the marks, a sign if that is allowed, and digits; or else `text`.
define internal i8* @after_digits(i8* %text, i8* %marks, i64 %count, i1 %may_be_signed) {
entry:
  %found = call i64 @strspn(i8* %text, i8* %marks)
  %after_marks = getelementptr i8, i8* %text, i64 %found
  %signs.text = bitcast [3 x i8]* @text.signs to i8*
  %signs = call i64 @strspn(i8* %after_marks, i8* %signs.text)
  %has_sign = icmp ne i64 %signs, 0
  %is_signed = and i1 %may_be_signed, %has_sign
  %sign_length = zext i1 %is_signed to i64
  %start = getelementptr i8, i8* %after_marks, i64 %sign_length
  %digits.text = bitcast [11 x i8]* @text.digits to i8*
  %digits = call i64 @strspn(i8* %start, i8* %digits.text)
  %end = getelementptr i8, i8* %start, i64 %digits
  %is_marked = icmp eq i64 %found, %count
  %has_digits = icmp ne i64 %digits, 0
  %matches = and i1 %is_marked, %has_digits
  %result = select i1 %matches, i8* %end, i8* %text
  ret i8* %result
}

; An integer, perhaps with a fraction after one of `points`, and then perhaps an exponent.
define internal double @read_real(i8* %points, i1 %allows_exponent, i32 %line) {
entry:
  %word = call i8* @take_word(i32 %line)
  %point = call i8* @after_digits(i8* %word, i8* %points, i64 0, i1 true)
  %fraction_end = call i8* @after_digits(i8* %point, i8* %points, i64 1, i1 false)
  %exponent_marks.text = bitcast [3 x i8]* @text.exponent_marks to i8*
  %exponent_end = call i8* @after_digits(i8* %fraction_end, i8* %exponent_marks.text, i64 1, i1 true)
  %has_integer = icmp ne i8* %point, %word
  %has_fraction = icmp ne i8* %fraction_end, %point
  %takes_exponent = and i1 %allows_exponent, %has_fraction
  %end = select i1 %takes_exponent, i8* %exponent_end, i8* %fraction_end
  %a_number.text = bitcast [9 x i8]* @text.a_number to i8*
  call void @check_word(i1 %has_integer, i8* %end, i8* %a_number.text, i32 %line)
  %mark = select i1 %has_fraction, i8 46, i8 0
  store i8 %mark, i8* %point
  %value = call double @strtod(i8* %word, i8** null)
  ret double %value
}

;;;; read_with_comma: read_real
@text.comma_or_point = private constant [3 x i8] c",.\00"

define internal double @read_with_comma(i32 %line) {
entry:
  %comma_or_point.text = bitcast [3 x i8]* @text.comma_or_point to i8*
  %value = call double @read_real(i8* %comma_or_point.text, i1 false, i32 %line)
  ret double %value
}

;;;; read_with_point: read_real
@text.point = private constant [2 x i8] c".\00"

define internal double @read_with_point(i32 %line) {
entry:
  %point.text = bitcast [2 x i8]* @text.point to i8*
  %value = call double @read_real(i8* %point.text, i1 true, i32 %line)
  ret double %value
}

;;;; take_char: take_between
; The next character. Bytes that are not UTF-8 give U+FFFD.
define internal i32 @take_char() {
entry:
  %first = call i32 @take_byte()
  %is_ascii = icmp slt i32 %first, 128
  br i1 %is_ascii, label %ascii, label %lead
ascii:
  ret i32 %first
lead:
  ; The leads C2 to F4 are valid, and four of them narrow the range of the next byte.
  %from_c2 = sub i32 %first, 194
  %is_lead = icmp ule i32 %from_c2, 50
  %is_of_two = icmp ult i32 %first, 224
  %is_of_four = icmp uge i32 %first, 240
  %unless_two = select i1 %is_of_four, i32 3, i32 2
  %following = select i1 %is_of_two, i32 1, i32 %unless_two
  %mask = lshr i32 63, %following
  %first_bits = and i32 %first, %mask
  %is_e0 = icmp eq i32 %first, 224
  %is_ed = icmp eq i32 %first, 237
  %is_f0 = icmp eq i32 %first, 240
  %is_f4 = icmp eq i32 %first, 244
  %low_unless_e0 = select i1 %is_f0, i32 144, i32 128
  %first_low = select i1 %is_e0, i32 160, i32 %low_unless_e0
  %high_unless_ed = select i1 %is_f4, i32 143, i32 191
  %first_high = select i1 %is_ed, i32 159, i32 %high_unless_ed
  br i1 %is_lead, label %next, label %broken
next:
  %code = phi i32 [ %first_bits, %lead ], [ %longer, %append ]
  %more = phi i32 [ %following, %lead ], [ %fewer, %append ]
  %low = phi i32 [ %first_low, %lead ], [ 128, %append ]
  %high = phi i32 [ %first_high, %lead ], [ 191, %append ]
  %byte = call i32 @peek_byte()
  %continues = call i1 @take_between(i32 %low, i32 %high)
  br i1 %continues, label %append, label %broken
append:
  %shifted = shl i32 %code, 6
  %bits = and i32 %byte, 63
  %longer = or i32 %shifted, %bits
  %fewer = sub i32 %more, 1
  %is_complete = icmp eq i32 %fewer, 0
  br i1 %is_complete, label %done, label %next
done:
  ret i32 %longer
broken:
  ret i32 65533
}

;;;; read_char: expect_input take_char
define internal i32 @read_char(i32 %line) {
entry:
  call void @expect_input(i32 %line)
  %code = call i32 @take_char()
  ret i32 %code
}

;;;; read_word: expect_input take_char concat encode_char
define internal %String @read_word(i32 %line) {
entry:
  call void @expect_input(i32 %line)
  br label %append
append:
  %word = phi %String [ zeroinitializer, %entry ], [ %longer, %append ]
  %code = call i32 @take_char()
  %character = call %String @encode_char(i32 %code)
  %longer = call %String @concat(%String %word, %String %character)
  %has_more = call i1 @is_in_word()
  br i1 %has_more, label %append, label %done
done:
  ret %String %longer
}

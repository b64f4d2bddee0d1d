; The helpers of a generated module: the C library, faults, integers and the start of a program.
; src/emit/runtime.rs explains the marker lines. A helper needs only those before it.

;;;; calloc
declare i8* @calloc(i64, i64)
;;;; dprintf
declare i32 @dprintf(i32, i8*, ...)
;;;; exit
declare void @exit(i32) noreturn
;;;; fflush
declare i32 @fflush(i8*)
;;;; getchar
declare i32 @getchar()
;;;; memcmp
declare i32 @memcmp(i8*, i8*, i64)
;;;; memmove
declare i8* @memmove(i8*, i8*, i64)
;;;; memset
declare i8* @memset(i8*, i32, i64)
;;;; printf
declare i32 @printf(i8*, ...)
;;;; putchar
declare i32 @putchar(i32)
;;;; realloc
declare i8* @realloc(i8*, i64)
;;;; snprintf
declare i32 @snprintf(i8*, i64, i8*, ...)
;;;; strspn
declare i64 @strspn(i8*, i8*)
;;;; strtod
declare double @strtod(i8*, i8**)
;;;; strtoll
declare i64 @strtoll(i8*, i8**, i32)
;;;; llvm.fptosi.sat.i32.f64
declare i32 @llvm.fptosi.sat.i32.f64(double)

;;;; begin_error: fflush dprintf
@text.on_line = private constant [19 x i8] c"error on line %d: \00"

; Starts a message about a line of the source, after all that the program has printed.
define internal void @begin_error(i32 %line) {
entry:
  call i32 @fflush(i8* null)
  %on_line.text = bitcast [19 x i8]* @text.on_line to i8*
  call i32 (i32, i8*, ...) @dprintf(i32 2, i8* %on_line.text, i32 %line)
  ret void
}

;;;; fail_if: begin_error exit
; Ends the program if something is wrong. The format may show two integers.
define internal void @fail_if(i1 %is_wrong, i32 %line, i8* %format, i32 %a, i32 %b) {
entry:
  br i1 %is_wrong, label %wrong, label %right
wrong:
  call void @begin_error(i32 %line)
  call i32 (i32, i8*, ...) @dprintf(i32 2, i8* %format, i32 %a, i32 %b)
  call void @exit(i32 3)
  unreachable
right:
  ret void
}

;;;; or_out_of_memory: fflush dprintf exit
@text.no_memory = private constant [22 x i8] c"error: out of memory\0A\00"

define internal i8* @or_out_of_memory(i8* %memory) {
entry:
  %is_null = icmp eq i8* %memory, null
  br i1 %is_null, label %none, label %some
none:
  call i32 @fflush(i8* null)
  %no_memory.text = bitcast [22 x i8]* @text.no_memory to i8*
  call i32 (i32, i8*, ...) @dprintf(i32 2, i8* %no_memory.text)
  call void @exit(i32 4)
  unreachable
some:
  ret i8* %memory
}

;;;; allocate: calloc or_out_of_memory
; Zeroed memory. It asks for a byte more, as a request for none may give null.
define internal i8* @allocate(i64 %bytes) {
entry:
  %more = add i64 %bytes, 1
  %memory = call i8* @calloc(i64 %more, i64 1)
  %checked = call i8* @or_out_of_memory(i8* %memory)
  ret i8* %checked
}

;;;; check_divisor: fail_if
@text.by_zero = private constant [18 x i8] c"division by zero\0A\00"

define internal void @check_divisor(i32 %divisor, i32 %line) {
entry:
  %is_zero = icmp eq i32 %divisor, 0
  %by_zero.text = bitcast [18 x i8]* @text.by_zero to i8*
  call void @fail_if(i1 %is_zero, i32 %line, i8* %by_zero.text, i32 0, i32 0)
  ret void
}

;;;; divide: check_divisor
; `sdiv` may trap on the least integer and -1, where this wraps.
define internal i32 @divide(i32 %a, i32 %b, i32 %line) {
entry:
  call void @check_divisor(i32 %b, i32 %line)
  %negates = icmp eq i32 %b, -1
  br i1 %negates, label %negate, label %divide
negate:
  %negation = sub i32 0, %a
  ret i32 %negation
divide:
  %quotient = sdiv i32 %a, %b
  ret i32 %quotient
}

;;;; rem: check_divisor
; `srem` may trap on the least integer and -1. A divisor of 1 gives the same 0.
define internal i32 @rem(i32 %a, i32 %b, i32 %line) {
entry:
  call void @check_divisor(i32 %b, i32 %line)
  %may_trap = icmp eq i32 %b, -1
  %divisor = select i1 %may_trap, i32 1, i32 %b
  %remainder = srem i32 %a, %divisor
  ret i32 %remainder
}

;;;; mod: check_divisor
@text.bad_modulus = private constant [28 x i8] c"the modulus %d is negative\0A\00"

; The remainder from 0 to b - 1.
define internal i32 @mod(i32 %a, i32 %b, i32 %line) {
entry:
  call void @check_divisor(i32 %b, i32 %line)
  %is_wrong = icmp slt i32 %b, 0
  %bad_modulus.text = bitcast [28 x i8]* @text.bad_modulus to i8*
  call void @fail_if(i1 %is_wrong, i32 %line, i8* %bad_modulus.text, i32 %b, i32 0)
  %remainder = srem i32 %a, %b
  %is_negative = icmp slt i32 %remainder, 0
  %raised = add i32 %remainder, %b
  %result = select i1 %is_negative, i32 %raised, i32 %remainder
  ret i32 %result
}

;;;; check_index: fail_if
@text.out_of_range = private constant [48 x i8] c"the index %d is out of range: the length is %d\0A\00"

define internal void @check_index(i32 %index, i32 %length, i32 %line) {
entry:
  %is_outside = icmp uge i32 %index, %length
  %out_of_range.text = bitcast [48 x i8]* @text.out_of_range to i8*
  call void @fail_if(i1 %is_outside, i32 %line, i8* %out_of_range.text, i32 %index, i32 %length)
  ret void
}

;;;; check_not_negative: fail_if
@text.negative_index = private constant [26 x i8] c"the index %d is negative\0A\00"

; For an index into an array of unknown length.
define internal void @check_not_negative(i32 %index, i32 %line) {
entry:
  %is_negative = icmp slt i32 %index, 0
  %negative_index.text = bitcast [26 x i8]* @text.negative_index to i8*
  call void @fail_if(i1 %is_negative, i32 %line, i8* %negative_index.text, i32 %index, i32 0)
  ret void
}

;;;; whole_part
; As llvm.trunc, which may need the maths library. A result of zero keeps the sign.
define internal double @whole_part(double %x) {
entry:
  %square = fmul double %x, %x
  %is_small = fcmp olt double %square, 1.0
  %fits = fcmp olt double %square, 1.0e36
  br i1 %fits, label %convert, label %whole
convert:
  %integer = fptosi double %x to i64
  %truncated = sitofp i64 %integer to double
  %zero = fmul double %x, 0.0
  %result = select i1 %is_small, double %zero, double %truncated
  ret double %result
whole:
  ret double %x
}

;;;; argument_count argument_values
@argument_count = internal global i32 0
@argument_values = internal global i8** null

;;;; argument: argument_count strspn
@text.blanks = private constant [7 x i8] c" \09\0A\0B\0C\0D\00"

; An argument of the program, as atoi reads it but wrapping. It is 0 if there is none.
define internal i32 @argument(i32 %number) {
entry:
  %count = load i32, i32* @argument_count
  %from_zero = sub i32 %number, 1
  %exists = icmp ult i32 %from_zero, %count
  br i1 %exists, label %sign, label %none
none:
  ret i32 0
sign:
  %values = load i8**, i8*** @argument_values
  %entry_address = getelementptr i8*, i8** %values, i32 %number
  %text = load i8*, i8** %entry_address
  %blanks.text = bitcast [7 x i8]* @text.blanks to i8*
  %skipped = call i64 @strspn(i8* %text, i8* %blanks.text)
  %start = getelementptr i8, i8* %text, i64 %skipped
  %first = load i8, i8* %start
  %is_minus = icmp eq i8 %first, 45
  %is_plus = icmp eq i8 %first, 43
  %is_signed = or i1 %is_minus, %is_plus
  %sign_length = zext i1 %is_signed to i32
  %digits = getelementptr i8, i8* %start, i32 %sign_length
  br label %next
next:
  %at = phi i8* [ %digits, %sign ], [ %after, %next ]
  %value = phi i32 [ 0, %sign ], [ %longer, %next ]
  %byte = load i8, i8* %at
  %code = zext i8 %byte to i32
  %digit = sub i32 %code, 48
  %tens = mul i32 %value, 10
  %longer = add i32 %tens, %digit
  %after = getelementptr i8, i8* %at, i32 1
  %is_digit = icmp ult i32 %digit, 10
  br i1 %is_digit, label %next, label %done
done:
  %negation = sub i32 0, %value
  %result = select i1 %is_minus, i32 %negation, i32 %value
  ret i32 %result
}

;;;; run_on_large_stack
declare i32 @pthread_attr_init(i8*)
declare i32 @pthread_attr_setstacksize(i8*, i64)
declare i32 @pthread_create(i8**, i8*, i8* (i8*)*, i8*)
declare i32 @pthread_join(i8*, i8**)

; Deep recursion and large local arrays need more stack than a process starts with.
define internal void @run_on_large_stack(i8* (i8*)* %program) {
entry:
  %attributes = alloca i8, i32 256, align 16
  %thread.addr = alloca i8*
  call i32 @pthread_attr_init(i8* %attributes)
  br label %try
try:
  %size = phi i64 [ 1073741824, %entry ], [ %half, %refused ]
  call i32 @pthread_attr_setstacksize(i8* %attributes, i64 %size)
  %error = call i32 @pthread_create(i8** %thread.addr, i8* %attributes, i8* (i8*)* %program, i8* null)
  %has_started = icmp eq i32 %error, 0
  br i1 %has_started, label %wait, label %refused
wait:
  %thread = load i8*, i8** %thread.addr
  call i32 @pthread_join(i8* %thread, i8** null)
  ret void
refused:
  %half = lshr i64 %size, 1
  %is_worth_it = icmp ugt i64 %half, 8388608
  br i1 %is_worth_it, label %try, label %directly
directly:
  call i8* %program(i8* null)
  ret void
}

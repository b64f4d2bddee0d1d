; The helpers of a generated module for vectors.

;;;; Vector
; Elements on the heap, which its copies share, and their number. A matrix is a vector of rows.
%Vector = type { i8*, i32 }

;;;; element: Vector check_index
; The address of an element of `size` bytes.
define internal i8* @element(%Vector %vector, i32 %index, i64 %size, i32 %line) {
entry:
  %elements = extractvalue %Vector %vector, 0
  %length = extractvalue %Vector %vector, 1
  call void @check_index(i32 %index, i32 %length, i32 %line)
  %wide = zext i32 %index to i64
  %offset = mul i64 %wide, %size
  %address = getelementptr i8, i8* %elements, i64 %offset
  ret i8* %address
}

;;;; check_size: fail_if
@text.negative_size = private constant [25 x i8] c"the size %d is negative\0A\00"

define internal void @check_size(i32 %length, i32 %line) {
entry:
  %is_negative = icmp slt i32 %length, 0
  %negative_size.text = bitcast [25 x i8]* @text.negative_size to i8*
  call void @fail_if(i1 %is_negative, i32 %line, i8* %negative_size.text, i32 %length, i32 0)
  ret void
}

;;;; new_vector: Vector allocate
; Zeros of `size` bytes each, with a length for each of `rank` dimensions.
define internal %Vector @new_vector(i64 %size, i32 %rank, i32* %lengths) {
entry:
  %length = load i32, i32* %lengths
  %has_rows = icmp sgt i32 %rank, 1
  %element_size = select i1 %has_rows, i64 16, i64 %size
  %count = zext i32 %length to i64
  %bytes = mul i64 %count, %element_size
  %elements = call i8* @allocate(i64 %bytes)
  %row_count = select i1 %has_rows, i32 %length, i32 0
  br label %test
test:
  %index = phi i32 [ 0, %entry ], [ %next, %make_row ]
  %is_inside = icmp slt i32 %index, %row_count
  br i1 %is_inside, label %make_row, label %done
make_row:
  %row_rank = sub i32 %rank, 1
  %row_lengths = getelementptr i32, i32* %lengths, i32 1
  %row = call %Vector @new_vector(i64 %size, i32 %row_rank, i32* %row_lengths)
  %rows = bitcast i8* %elements to %Vector*
  %address = getelementptr %Vector, %Vector* %rows, i32 %index
  store %Vector %row, %Vector* %address
  %next = add i32 %index, 1
  br label %test
done:
  %half = insertvalue %Vector zeroinitializer, i8* %elements, 0
  %vector = insertvalue %Vector %half, i32 %length, 1
  ret %Vector %vector
}

;;;; copy_vector: Vector fail_if memmove memset
@text.too_long = private constant [42 x i8] c"%d elements do not fit in a vector of %d\0A\00"

; A row of a matrix, or past its end an empty one.
define internal %Vector @row_or_empty(%Vector %matrix, i32 %index) {
entry:
  %length = extractvalue %Vector %matrix, 1
  %is_inside = icmp slt i32 %index, %length
  br i1 %is_inside, label %inside, label %outside
inside:
  %elements = extractvalue %Vector %matrix, 0
  %rows = bitcast i8* %elements to %Vector*
  %address = getelementptr %Vector, %Vector* %rows, i32 %index
  %row = load %Vector, %Vector* %address
  ret %Vector %row
outside:
  ret %Vector zeroinitializer
}

; Copies row by row, and zeroes the rest of the target.
define internal void @copy_vector(%Vector %target, %Vector %source, i64 %size, i32 %rank, i32 %line) {
entry:
  %room = extractvalue %Vector %target, 1
  %length = extractvalue %Vector %source, 1
  %is_too_long = icmp sgt i32 %length, %room
  %too_long.text = bitcast [42 x i8]* @text.too_long to i8*
  call void @fail_if(i1 %is_too_long, i32 %line, i8* %too_long.text, i32 %length, i32 %room)
  %has_rows = icmp sgt i32 %rank, 1
  br i1 %has_rows, label %test, label %copy_elements
copy_elements:
  %to = extractvalue %Vector %target, 0
  %from = extractvalue %Vector %source, 0
  %wide_room = zext i32 %room to i64
  %wide_length = zext i32 %length to i64
  %all_bytes = mul i64 %wide_room, %size
  %copied_bytes = mul i64 %wide_length, %size
  call i8* @memmove(i8* %to, i8* %from, i64 %copied_bytes)
  %rest = getelementptr i8, i8* %to, i64 %copied_bytes
  %rest_bytes = sub i64 %all_bytes, %copied_bytes
  call i8* @memset(i8* %rest, i32 0, i64 %rest_bytes)
  ret void
test:
  %index = phi i32 [ 0, %entry ], [ %next, %copy_row ]
  %is_inside = icmp slt i32 %index, %room
  br i1 %is_inside, label %copy_row, label %done
copy_row:
  %target_row = call %Vector @row_or_empty(%Vector %target, i32 %index)
  %source_row = call %Vector @row_or_empty(%Vector %source, i32 %index)
  %row_rank = sub i32 %rank, 1
  call void @copy_vector(%Vector %target_row, %Vector %source_row, i64 %size, i32 %row_rank, i32 %line)
  %next = add i32 %index, 1
  br label %test
done:
  ret void
}

;;;; to_chars: Vector byte_at allocate
define internal %Vector @to_chars(%String %text) {
entry:
  %length = extractvalue %String %text, 1
  %bytes = mul i64 %length, 4
  %elements = call i8* @allocate(i64 %bytes)
  %codes = bitcast i8* %elements to i32*
  br label %test
test:
  %index = phi i64 [ 0, %entry ], [ %next, %decode ]
  %count = phi i32 [ 0, %entry ], [ %new_count, %decode ]
  %is_inside = icmp ult i64 %index, %length
  br i1 %is_inside, label %decode, label %done
decode:
  ; A byte either starts a character, or gives six more bits to the last one.
  %byte = call i32 @byte_at(%String %text, i64 %index)
  %top = and i32 %byte, 192
  %starts = icmp ne i32 %top, 128
  %is_ascii = icmp ult i32 %byte, 128
  %is_of_three_or_four = icmp uge i32 %byte, 224
  %short_mask = select i1 %is_of_three_or_four, i32 15, i32 63
  %mask = select i1 %is_ascii, i32 127, i32 %short_mask
  %bits = and i32 %byte, %mask
  %started = zext i1 %starts to i32
  %new_count = add i32 %count, %started
  %last = sub i32 %new_count, 1
  %address = getelementptr i32, i32* %codes, i32 %last
  %so_far = load i32, i32* %address
  %shifted = shl i32 %so_far, 6
  %code = or i32 %shifted, %bits
  store i32 %code, i32* %address
  %next = add i64 %index, 1
  br label %test
done:
  %half = insertvalue %Vector zeroinitializer, i8* %elements, 0
  %vector = insertvalue %Vector %half, i32 %count, 1
  ret %Vector %vector
}

;;;; to_text: Vector concat encode_char
; The characters before the first 0.
define internal %String @to_text(%Vector %chars) {
entry:
  %elements = extractvalue %Vector %chars, 0
  %length = extractvalue %Vector %chars, 1
  %codes = bitcast i8* %elements to i32*
  br label %test
test:
  %index = phi i32 [ 0, %entry ], [ %next, %append ]
  %text = phi %String [ zeroinitializer, %entry ], [ %longer, %append ]
  %is_inside = icmp slt i32 %index, %length
  br i1 %is_inside, label %look, label %done
look:
  %address = getelementptr i32, i32* %codes, i32 %index
  %code = load i32, i32* %address
  %is_end = icmp eq i32 %code, 0
  br i1 %is_end, label %done, label %append
append:
  %character = call %String @encode_char(i32 %code)
  %longer = call %String @concat(%String %text, %String %character)
  %next = add i32 %index, 1
  br label %test
done:
  ret %String %text
}

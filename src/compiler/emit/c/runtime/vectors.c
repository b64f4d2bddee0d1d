// The helpers of generated C for vectors.

//// Vector
/* Elements on the heap, which its copies share. A matrix is a vector of rows. */
typedef struct {
    void *elements;
    int length;
} Vector;

//// AT element_address: Vector at
static inline void *element_address(Vector vector, int index, size_t size, int line) {
    size_t offset = size * (size_t)at(index, vector.length, line);
    return (char *)vector.elements + offset;
}

#define AT(type, vector, index, line) (*(type *)element_address(vector, index, sizeof(type), line))

//// new_vector: Vector fail or_out_of_memory
/* Zeros of `size` bytes each, with a length for each of `rank` dimensions. */
static Vector new_vector(size_t size, int rank, const int lengths[], int line) {
    for (int i = 0; i < rank; i++) {
        if (lengths[i] < 0) fail(line, "the size %d is negative", lengths[i]);
    }
    Vector vector = {NULL, lengths[0]};
    if (vector.length <= 0) return vector;
    vector.elements = or_out_of_memory(calloc(vector.length, rank > 1 ? sizeof(Vector) : size));
    for (int i = 0; rank > 1 && i < vector.length; i++) {
        ((Vector *)vector.elements)[i] = new_vector(size, rank - 1, lengths + 1, line);
    }
    return vector;
}

//// copy_vector: Vector fail string.h
/* Copies row by row, and zeroes the rest of the target. */
static void copy_vector(Vector target, Vector source, size_t size, int rank, int line) {
    if (source.length > target.length) {
        fail(line, "%d elements do not fit in a vector of %d", source.length, target.length);
    }
    for (int i = 0; i < target.length; i++) {
        if (rank > 1) {
            Vector row = i < source.length ? ((Vector *)source.elements)[i] : (Vector){NULL, 0};
            copy_vector(((Vector *)target.elements)[i], row, size, rank - 1, line);
        } else if (i < source.length) {
            memmove((char *)target.elements + i * size, (char *)source.elements + i * size, size);
        } else {
            memset((char *)target.elements + i * size, 0, size);
        }
    }
}

//// to_chars: String Vector or_out_of_memory
static Vector to_chars(String text) {
    int *codes = or_out_of_memory(calloc(text.length + 1, sizeof(int))), count = 0;
    for (size_t i = 0; i < text.length; i++) {
        int byte = (unsigned char)text.bytes[i];
        if ((byte & 0xC0) == 0x80) {
            codes[count - 1] = codes[count - 1] << 6 | (byte & 0x3F);
        } else {
            codes[count++] = byte & (byte < 0x80 ? 0x7F : byte < 0xE0 ? 0x1F : 0x0F);
        }
    }
    return (Vector){codes, count};
}

//// to_text: Vector concat encode_char
/* The characters before the first 0. */
static String to_text(Vector chars) {
    const int *codes = chars.elements;
    String text = {NULL, 0};
    for (int i = 0; i < chars.length && codes[i] != 0; i++) {
        text = concat(text, encode_char(codes[i]));
    }
    return text;
}

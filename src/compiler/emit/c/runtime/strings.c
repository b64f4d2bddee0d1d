// The helpers of generated C for strings, characters and the text of numbers.

//// String: stdlib.h
/* UTF-8 text that never changes. It may hold '\0'. */
typedef struct {
    const char *bytes;
    size_t length;
} String;

//// STRING: String
#define STRING(literal) ((String){literal, sizeof literal - 1})

//// write_string: String printf
static void write_string(String text) {
    if (text.length > 0) fwrite(text.bytes, 1, text.length, stdout);
}

//// concat: String or_out_of_memory string.h
/* The newest string has room after it, so one that is built piece by piece is seldom copied. */
static String concat(String left, String right) {
    static char *end;
    static size_t room;
    size_t length = left.length + right.length;
    if (right.length == 0) return left;
    if (left.length == 0 || left.bytes + left.length != end || room < right.length) {
        if (room < length) {
            room = 2 * length + 4096;
            end = or_out_of_memory(malloc(room));
        }
        if (left.length > 0) memcpy(end, left.bytes, left.length);
        end += left.length;
        room -= left.length;
    }
    memcpy(end, right.bytes, right.length);
    end += right.length;
    room -= right.length;
    return (String){end - length, length};
}

//// compare_strings: String string.h
static int compare_strings(String left, String right) {
    size_t shorter = left.length < right.length ? left.length : right.length;
    int order = shorter > 0 ? memcmp(left.bytes, right.bytes, shorter) : 0;
    return order != 0 ? order : (left.length > shorter) - (right.length > shorter);
}

//// encode_char: String
/* A character in UTF-8. The result lasts until the next call. */
static String encode_char(int code) {
    static unsigned char bytes[4];
    size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code >>= 6) bytes[i] = 0x80 | (code & 0x3F);
    bytes[0] = (unsigned char)(length == 1 ? code : (0xF00 >> length) | code);
    return (String){(const char *)bytes, length};
}

//// write_char: write_string encode_char
static void write_char(int code) { write_string(encode_char(code)); }

//// new_string: String or_out_of_memory string.h
static String new_string(const char *text) {
    size_t length = strlen(text);
    return (String){memcpy(or_out_of_memory(malloc(length)), text, length), length};
}

//// int_to_string: new_string printf
static String int_to_string(int value) {
    char text[12];
    sprintf(text, "%d", value);
    return new_string(text);
}

//// REAL_ROOM
#define REAL_ROOM 320 /* The largest double has 309 digits. */

//// format_point: REAL_ROOM printf string.h
/* From one to six decimals after a point. Neither zero nor NaN has a sign. */
static char *format_point(double x, char text[REAL_ROOM]) {
    if (x != x) return strcpy(text, "nan");
    int length = sprintf(text, "%.6f", x);
    while (text[length - 1] == '0' && text[length - 2] != '.') text[--length] = '\0';
    return strcmp(text, "-0.0") == 0 ? text + 1 : text;
}

//// format_comma: format_point
/* Up to six decimals after a comma. A whole number has none. */
static char *format_comma(double x, char text[REAL_ROOM]) {
    char *start = format_point(x, text), *point = strchr(start, '.');
    if (point != NULL) *point = strcmp(point, ".0") == 0 ? '\0' : ',';
    return start;
}

//// format_exponent: REAL_ROOM printf string.h
static char *format_exponent(double x, char text[REAL_ROOM]) {
    if (x != x) return strcpy(text, "NAN");
    sprintf(text, "%.12E", x);
    return text;
}

//// real_text: REAL_ROOM
static char real_text[REAL_ROOM];

//// real_to_string: REAL_ROOM new_string
static String real_to_string(double x, char *format(double, char[REAL_ROOM])) {
    char text[REAL_ROOM];
    return new_string(format(x, text));
}

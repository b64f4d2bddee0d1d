// The helpers of generated C that read the input.

//// peek_byte take_byte bytes_ahead count_ahead: printf
/* Bytes that are read but not yet used. The last one is next. */
static int bytes_ahead[3], count_ahead;

static int peek_byte(void) {
    if (count_ahead == 0) bytes_ahead[count_ahead++] = getchar();
    return bytes_ahead[count_ahead - 1];
}

static int take_byte(void) { return count_ahead > 0 ? bytes_ahead[--count_ahead] : getchar(); }

//// at_end is_blank: peek_byte bool
static bool is_blank(int byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r'); }

/* Skips white space and a first byte-order mark, and tells whether the input ends there. */
static bool at_end(void) {
    static const int mark[] = {0xEF, 0xBB, 0xBF};
    static bool has_started;
    if (!has_started) {
        int matched = 0;
        for (; matched < 3 && peek_byte() == mark[matched]; matched++) take_byte();
        while (matched % 3 != 0) bytes_ahead[count_ahead++] = mark[--matched];
        has_started = true;
    }
    while (is_blank(peek_byte())) take_byte();
    return peek_byte() == EOF;
}

//// expect_input: at_end fail
static void expect_input(int line) {
    if (at_end()) fail(line, "expected more input, but found the end of input");
}

//// take_word: expect_input or_out_of_memory
/* The next word, which lasts until the next call. A '\0' in it becomes '?'. */
static char *take_word(int line) {
    static char *word;
    static size_t room;
    expect_input(line);
    for (size_t length = 0;; length++) {
        if (length == room) word = or_out_of_memory(realloc(word, room = 2 * room + 64));
        int byte = peek_byte();
        if (byte == EOF || is_blank(byte)) {
            word[length] = '\0';
            return word;
        }
        word[length] = (char)(take_byte() == '\0' ? '?' : byte);
    }
}

//// read_int: take_word limits.h
static int read_int(int line) {
    char *word = take_word(line), *end;
    long long value = strtoll(word, &end, 10);
    if (*end != '\0' || value < INT_MIN || value > INT_MAX) {
        fail(line, "expected a 32-bit integer, but found \"%.40s\"", word);
    }
    return (int)value;
}

//// read_real after_digits: take_word string.h
/* What follows one of the `marks`, a sign if that is allowed, and digits; or else `text`. */
static char *after_digits(char *text, const char *marks, bool is_signed) {
    if (*marks != '\0' && strspn(text, marks) != 1) return text;
    char *digits = text + (*marks != '\0');
    digits += is_signed && (*digits == '+' || *digits == '-');
    size_t count = strspn(digits, "0123456789");
    return count > 0 ? digits + count : text;
}

/* An integer, perhaps with a fraction after one of `points`, and then perhaps an exponent. */
static double read_real(const char *points, bool allows_exponent, int line) {
    char *word = take_word(line), *point = after_digits(word, "", true);
    char *end = after_digits(point, points, false);
    if (end > point && allows_exponent) end = after_digits(end, "eE", true);
    if (point == word || *end != '\0') fail(line, "expected a number, but found \"%.40s\"", word);
    if (end > point) *point = '.';
    return strtod(word, NULL);
}

//// take_char: peek_byte
/* The next character. Bytes that are not UTF-8 give U+FFFD. */
static int take_char(void) {
    int first = take_byte();
    if (first < 0x80) return first;
    if (first < 0xC2 || first > 0xF4) return 0xFFFD;
    int more = first < 0xE0 ? 1 : first < 0xF0 ? 2 : 3, code = first & (0x3F >> more);
    int low = first == 0xE0 ? 0xA0 : first == 0xF0 ? 0x90 : 0x80;
    int high = first == 0xED ? 0x9F : first == 0xF4 ? 0x8F : 0xBF;
    for (; more > 0; more--, low = 0x80, high = 0xBF) {
        if (peek_byte() < low || peek_byte() > high) return 0xFFFD;
        code = code << 6 | (take_byte() & 0x3F);
    }
    return code;
}

//// read_char: expect_input take_char
static int read_char(int line) {
    expect_input(line);
    return take_char();
}

//// read_word: expect_input take_char concat encode_char
static String read_word(int line) {
    String word = {NULL, 0};
    expect_input(line);
    while (peek_byte() != EOF && !is_blank(peek_byte())) {
        word = concat(word, encode_char(take_char()));
    }
    return word;
}

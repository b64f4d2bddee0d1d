// The helpers of generated C: headers, faults, integers and the start of a program.
// src/emit/runtime.rs explains the marker lines. A helper needs only those before it.

//// limits.h
#include <limits.h>
//// stdarg.h
#include <stdarg.h>
//// bool
#include <stdbool.h>
//// printf
#include <stdio.h>
//// stdlib.h
#include <stdlib.h>
//// string.h
#include <string.h>

//// doubtful-code
/* The source has something that is legal but looks like a slip, such as `x == x`. */
#if defined __clang__
#pragma clang diagnostic ignored "-Winfinite-recursion"
#pragma clang diagnostic ignored "-Wself-assign"
#pragma clang diagnostic ignored "-Wtautological-compare"
#elif defined __GNUC__
#pragma GCC diagnostic ignored "-Wpragmas"
#pragma GCC diagnostic ignored "-Wbool-compare"
#pragma GCC diagnostic ignored "-Winfinite-recursion"
#pragma GCC diagnostic ignored "-Wtautological-compare"
#endif

//// fail: stdarg.h printf stdlib.h
/* Ends the program with a message about a line of the source. */
#ifdef __GNUC__
__attribute__((noreturn))
#endif
static void fail(int line, const char *format, ...) {
    va_list details;
    fflush(stdout);
    fprintf(stderr, "error on line %d: ", line);
    va_start(details, format);
    vfprintf(stderr, format, details);
    va_end(details);
    fputc('\n', stderr);
    exit(3);
}

//// or_out_of_memory: printf stdlib.h
static void *or_out_of_memory(void *memory) {
    if (memory == NULL) {
        fflush(stdout);
        fputs("error: out of memory\n", stderr);
        exit(4);
    }
    return memory;
}

//// wrapping-arithmetic
/* Integers wrap at 32 bits, which C promises only of unsigned ones. */
//// add: wrapping-arithmetic
static inline int add(int a, int b) { return (int)((unsigned)a + (unsigned)b); }
//// sub: wrapping-arithmetic
static inline int sub(int a, int b) { return (int)((unsigned)a - (unsigned)b); }
//// mul: wrapping-arithmetic
static inline int mul(int a, int b) { return (int)((unsigned)a * (unsigned)b); }
//// neg: wrapping-arithmetic
static inline int neg(int a) { return (int)-(unsigned)a; }

//// divide: fail neg
static inline int divide(int a, int b, int line) {
    if (b == 0) fail(line, "division by zero");
    return b == -1 ? neg(a) : a / b;
}

//// rem: fail
static inline int rem(int a, int b, int line) {
    if (b == 0) fail(line, "division by zero");
    return b == -1 ? 0 : a % b;
}

//// mod: fail
/* The remainder from 0 to b - 1. */
static inline int mod(int a, int b, int line) {
    if (b == 0) fail(line, "division by zero");
    if (b < 0) fail(line, "the modulus %d is negative", b);
    return a % b < 0 ? a % b + b : a % b;
}

//// both
/* Unlike &&, a call evaluates both sides. */
static inline int both(int a, int b) { return a && b; }

//// either
/* Unlike ||, a call evaluates both sides. */
static inline int either(int a, int b) { return a || b; }

//// at: fail
/* An index, checked against the length of its array. */
static inline int at(int index, int length, int line) {
    if ((unsigned)index >= (unsigned)length) {
        fail(line, "the index %d is out of range: the length is %d", index, length);
    }
    return index;
}

//// not_negative: fail
/* An index into an array of unknown length. */
static inline int not_negative(int index, int line) {
    if (index < 0) fail(line, "the index %d is negative", index);
    return index;
}

//// to_int: limits.h
/* Rounds towards zero and saturates. NaN gives 0. */
static inline int to_int(double x) {
    if (x > INT_MIN && x < INT_MAX) return (int)x;
    return x > 0 ? INT_MAX : x < 0 ? INT_MIN : 0;
}

//// whole_part
/* As trunc, which would need -lm. */
static double whole_part(double x) {
    if (x > -1 && x < 1) return x * 0.0;
    return x > -1e18 && x < 1e18 ? (double)(long long)x : x;
}

//// argument_count argument_values
static int argument_count;
static char **argument_values;

//// argument: argument_count string.h
/* An argument of the program, as atoi reads it but wrapping. It is 0 if there is none. */
static int argument(int number) {
    if (number < 1 || number > argument_count) return 0;
    const char *text = argument_values[number];
    text += strspn(text, " \t\n\v\f\r");
    int is_negative = *text == '-';
    unsigned value = 0;
    for (text += is_negative || *text == '+'; *text >= '0' && *text <= '9'; text++) {
        value = value * 10 + (unsigned)(*text - '0');
    }
    return (int)(is_negative ? -value : value);
}

//// run_on_large_stack start_thread
/* Deep recursion and large local arrays need more stack than a process starts with. */
#if defined __unix__ || defined __APPLE__
#include <pthread.h>

static void *start_thread(void *program) {
    (*(void (**)(void))program)();
    return NULL;
}

static void run_on_large_stack(void (*program)(void)) {
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    for (size_t size = 1 << 30; size > 1 << 23; size /= 2) {
        pthread_attr_setstacksize(&attributes, size);
        if (pthread_create(&thread, &attributes, start_thread, &program) == 0) {
            pthread_join(thread, NULL);
            return;
        }
    }
    program();
}
#else
static void run_on_large_stack(void (*program)(void)) { program(); }
#endif

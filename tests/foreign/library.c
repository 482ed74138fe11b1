/* Functions of every supported signature, for types.pl. */

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The first gives its argument back, and the second stores it. */
#define SAME(name, type)                          \
    type same_##name(type x) { return x; }        \
    void store_##name(type x, type *y) { *y = x; }

SAME(int8, int8_t) SAME(int16, int16_t) SAME(int32, int32_t) SAME(int64, int64_t)
SAME(uint8, uint8_t) SAME(uint16, uint16_t) SAME(uint32, uint32_t) SAME(uint64, uint64_t)
SAME(float, float) SAME(double, double) SAME(bool, bool) SAME(text, const char *)

int widen(int8_t a, uint8_t b, int16_t c) { return a + b + c; }

/* GNU Prolog's convention: zero for failure, with the outputs through pointers. */
int halve(long n, long *half) {
    *half = n / 2;
    return n % 2 == 0;
}

typedef struct {
    int is_var, unify;
    union { long l; char *s; double d; } value;
} either;

int successor(either *before, either *after) {
    if (before->is_var && after->is_var) return 0;
    if (before->is_var) {
        before->value.l = after->value.l - 1;
    } else {
        after->value.l = before->value.l + 1;
        after->unify = 1;
    }
    return 1;
}

int defaults(either *text, either *number) {
    if (text->is_var) text->value.s = "none";
    if (number->is_var) number->value.d = strlen(text->value.s) / 8.0;
    return 1;
}

char *join(const char *a, const char *b, const char *c) {
    char *all = malloc(strlen(a) + strlen(b) + strlen(c) + 1);
    return strcat(strcat(strcpy(all, a), b), c);
}

void two_texts(int which, char **first, char **second) {
    if (which & 1) *first = strdup("one");
    if (which & 2) *second = strdup(which & 4 ? "\xff" : "two");
}

void leave_alone(long *x) { (void)x; }

/* More of each kind than there are registers, mixed. Formatting floats needs an aligned stack. */
char *mixed(int8_t a, double b, uint16_t c, float d, const char *e, double f, long g, double h, int i, double j,
            long k, double l, int8_t m, double n, long o, float p, uint8_t q, float r, int *count, double s,
            int16_t t, float u, bool v) {
    static __thread char line[256];
    *count = snprintf(line, sizeof line, "%d %g %d %g %s %g %ld %g %d %g %ld %g %d %g %ld %g %d %g %g %d %g %d",
                      a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v);
    return line;
}

#define SEVEN(p, type) type p##0, type p##1, type p##2, type p##3, type p##4, type p##5, type p##6
#define FOLD(p) sum = (((((((sum * 3 + p##0) * 3 + p##1) * 3 + p##2) * 3 + p##3) * 3 + p##4) * 3 + p##5) * 3 + p##6) % 1000003

/* 63 arguments and a result, which is the limit. The result depends on their order. */
long widest(SEVEN(a, long), SEVEN(b, double), SEVEN(c, int), SEVEN(d, float), SEVEN(e, short), SEVEN(f, double),
            SEVEN(g, long), SEVEN(h, float), SEVEN(i, int8_t)) {
    long sum = 0;
    FOLD(a); FOLD((long)b); FOLD(c); FOLD((long)d); FOLD(e); FOLD((long)f); FOLD(g); FOLD((long)h); FOLD(i);
    return sum;
}

/* Seven integers leave one on the stack of x86-64, and nine leave one on that of AArch64. */
static bool is_aligned(void *frame) { return (uintptr_t)frame % 16 == 0; }
bool aligned0(void) { return is_aligned(__builtin_frame_address(0)); }
bool aligned7(SEVEN(a, long)) { return is_aligned(__builtin_frame_address(0)); }
bool aligned9(SEVEN(a, long), long b, long c) { return is_aligned(__builtin_frame_address(0)); }

/* Overwrites registers that a caller must not rely on. */
void scramble(void) {
#if defined(__x86_64__)
    __asm__ volatile(".irp n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15\n pcmpeqd %%xmm\\n, %%xmm\\n\n .endr\n"
                     ".irp r, rax,rcx,rdx,rsi,rdi,r8,r9,r10,r11\n movq $-1, %%\\r\n .endr" ::: "memory");
#else
    __asm__ volatile(".irp n, 0,1,2,3,4,5,6,7,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31\n movi d\\n, #-1\n .endr\n"
                     ".irp n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17\n mov x\\n, #-1\n .endr" ::: "memory");
#endif
}

typedef struct { long total; } counter;
counter *counter_new(void) { return calloc(1, sizeof(counter)); }
long counter_add(counter *c, long n) { return c ? c->total += n : -1; }
counter *counter_none(void) { return NULL; }

/* The steps of a GRU and of its gradient, for processors with avx512_bf16. `gru_bfloat16.py` builds and calls this.
 *
 * Arrays are (steps, lanes, ...). `lanes` is a multiple of ROWS, and `size` is 32, 64, 96 or 128. A weight matrix has
 * each pair of rows interleaved, as the dot product of pairs wants it.
 */
#include <immintrin.h>
#include <string.h>

#define INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 8")
#define all _mm512_set1_ps
#define load _mm512_loadu_ps
#define store _mm512_storeu_ps

enum { WIDTH = 16, ROWS = 4, MOST_VECTORS = 6, LARGEST_SIZE = 128 };
typedef unsigned short Half;
typedef __m512 Floats;

INLINE Floats widened(const Half *from) {
    return (Floats)_mm512_slli_epi32(_mm512_cvtepu16_epi32(_mm256_loadu_si256((const void *)from)), 16);
}

INLINE void narrow(Half *to, Floats values) { _mm256_storeu_si256((void *)to, (__m256i)_mm512_cvtneps_pbh(values)); }

INLINE void add_to(float *sums, Floats values) { store(sums, load(sums) + values); }

/* By the series of 2^x around the nearest whole x, which is finer than bfloat16. */
INLINE Floats sigmoid(Floats logits) {
    Floats power = _mm512_min_ps(_mm512_max_ps(logits * all(-1.442695f), all(-40)), all(40));
    Floats whole = _mm512_roundscale_ps(power, 0), x = power - whole;
    Floats series = all(1) + x * (all(.6931472f) + x * (all(.2402265f) + x * (all(.0558f) + x * all(.0096f))));
    return _mm512_rcp14_ps(all(1) + _mm512_scalef_ps(series, whole));
}

/* sums (ROWS, outputs) += rows (ROWS, inputs) times weight. `vectors` is a constant, so the sums stay in registers. */
INLINE void multiply(const int vectors, const Half *rows, int inputs, const Half *weight, int outputs, float *sums) {
    for (int first = 0; first < outputs; first += WIDTH * vectors) {
        Floats block[ROWS][MOST_VECTORS];
        UNROLL for (int r = 0; r < ROWS; r++)
            UNROLL for (int v = 0; v < vectors; v++) block[r][v] = load(sums + r * outputs + first + WIDTH * v);
        for (int pair = 0; pair < inputs / 2; pair++) {
            __m512i columns[MOST_VECTORS];
            UNROLL for (int v = 0; v < vectors; v++)
                columns[v] = _mm512_loadu_si512(weight + (pair * outputs + first + WIDTH * v) * 2);
            UNROLL for (int r = 0; r < ROWS; r++) {
                int both;
                memcpy(&both, rows + r * inputs + 2 * pair, sizeof both);
                UNROLL for (int v = 0; v < vectors; v++)
                    block[r][v] = _mm512_dpbf16_ps(block[r][v], (__m512bh)_mm512_set1_epi32(both), (__m512bh)columns[v]);
            }
        }
        UNROLL for (int r = 0; r < ROWS; r++)
            UNROLL for (int v = 0; v < vectors; v++) store(sums + r * outputs + first + WIDTH * v, block[r][v]);
    }
}

/* `gates` come as the inputs' shares of the three gates, and leave as the reset, the share let in and the candidate.
 * The last third of each row of `recalled` gets the state's share of the candidate.
 */
void forward(int steps, int lanes, int size, int backward, Half *gates, Half *recalled, const Half *before, Half *after,
             float *state, const Half *weight, const float *input_bias, const float *state_bias) {
    const int wide = 3 * size;
    float sums[ROWS * 3 * LARGEST_SIZE];
    for (int turn = 0; turn < steps; turn++)
        for (int lane = 0; lane < lanes; lane += ROWS) {
            long row = (long)(backward ? steps - 1 - turn : turn) * lanes + lane;
            for (int r = 0; r < ROWS; r++) memcpy(sums + r * wide, state_bias, wide * sizeof(float));
            multiply(6, before + row * size, size, weight, wide, sums);
            for (int r = 0; r < ROWS; r++)
                for (int at = 0; at < size; at += WIDTH) {
                    Half *gate = gates + (row + r) * wide + at;
                    const float *bias = input_bias + at, *sum = sums + r * wide + at;
                    float *held = state + (lane + r) * size + at;
                    Floats reset = sigmoid(widened(gate) + load(bias) + load(sum));
                    Floats keep = sigmoid(widened(gate + size) + load(bias + size) + load(sum + size));
                    Floats recall = load(sum + 2 * size);
                    Floats drive = widened(gate + 2 * size) + load(bias + 2 * size) + reset * recall;
                    Floats candidate = all(2) * sigmoid(all(2) * drive) - all(1);
                    store(held, candidate + keep * (load(held) - candidate));
                    narrow(after + (row + r) * size + at, load(held));
                    narrow(gate, reset);
                    narrow(gate + size, all(1) - keep);
                    narrow(gate + 2 * size, candidate);
                    narrow(recalled + (row + r) * wide + 2 * size + at, recall);
                }
        }
}

/* Overwrites `gates` and `recalled` with the gradients of the inputs' and the state's shares of the gates. `totals`
 * (4, size) gets their sums: the reset, the keep, the candidate from the input and the candidate from the state.
 */
void gradient(int steps, int lanes, int size, int backward, Half *gates, Half *recalled, const Half *before,
              const Half *slopes, float *carried, const Half *weight, float *totals) {
    const int wide = 3 * size;
    for (int turn = 0; turn < steps; turn++)
        for (int lane = 0; lane < lanes; lane += ROWS) {
            long row = (long)(backward ? turn : steps - 1 - turn) * lanes + lane;
            for (int r = 0; r < ROWS; r++)
                for (int at = 0; at < size; at += WIDTH) {
                    Half *gate = gates + (row + r) * wide + at, *recall = recalled + (row + r) * wide + at;
                    float *carry = carried + (lane + r) * size + at;
                    Floats slope = load(carry) + widened(slopes + (row + r) * size + at);
                    Floats reset = widened(gate), share = widened(gate + size), candidate = widened(gate + 2 * size);
                    Floats let_in = slope * share, old = widened(before + (row + r) * size + at);
                    Floats of_keep = let_in * (all(1) - share) * (old - candidate);
                    Floats of_candidate = let_in * (all(1) - candidate * candidate), through = of_candidate * reset;
                    Floats of_reset = (of_candidate - through) * reset * widened(recall + 2 * size);
                    store(carry, slope - let_in);
                    narrow(gate, of_reset), narrow(gate + size, of_keep), narrow(gate + 2 * size, of_candidate);
                    narrow(recall, of_reset), narrow(recall + size, of_keep), narrow(recall + 2 * size, through);
                    add_to(totals + at, of_reset), add_to(totals + size + at, of_keep);
                    add_to(totals + 2 * size + at, of_candidate), add_to(totals + 3 * size + at, through);
                }
            const Half *rows = recalled + row * wide;
            if (size == 96) multiply(6, rows, wide, weight, size, carried + lane * size);
            else if (size == 32) multiply(2, rows, wide, weight, size, carried + lane * size);
            else multiply(4, rows, wide, weight, size, carried + lane * size);
        }
}

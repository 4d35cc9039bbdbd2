// How fast a matrix-free P2 operator on tetrahedra can be on one AVX-512 core, beside compressed rows.
// y = (sigma M + nu K + C(a)) x for four components, with skew convection integrated exactly and nothing stored but the
// geometry.
//
//   gcc -O3 -march=skylake-avx512 -fno-signed-zeros cell_operator.c -o op -lm && ./op
//
// Add -DSINGLE for floats.
//
// Three things make it fast: a node's four components lie side by side, so a gather is one load and a transpose; the
// gradient of a P2 function is linear, so four vertex gradients give all of it; and the wind at the points is found
// once for all components.
#include <immintrin.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#ifdef SINGLE
typedef float real;
typedef __m512 V;
#define W 16
#else
typedef double real;
typedef __m512d V;
#define W 8
#endif
#define UNROLL _Pragma("GCC unroll 16")
#define INLINE static inline __attribute__((always_inline))

enum {
    SIDE = 24,
    LINE = 2 * SIDE + 1,
    NODES = LINE * LINE * LINE,
    CELLS = 6 * SIDE * SIDE * SIDE,
    BATCHES = CELLS / W,
    POINTS = 14
};
static const int EDGE[6][2] = {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}};
static const int BETWEEN[4][4] = {{0, 4, 5, 6}, {4, 1, 7, 8}, {5, 7, 2, 9}, {6, 8, 9, 3}};
static const double SIGMA = 1e3, NU = 0.71;

// The rule of degree 5: two orbits (a, a, a, b) and one (a, a, b, b). The weights sum to 1.
static const double A[3] = {0.3108859192633006, 0.0927352503108912, 0.0455037041256496};
static const double WEIGHT[3] = {0.1126879257180159, 0.0734930431163620, 0.0425460207770815};
INLINE int orbit(int q) { return q < 8 ? q / 4 : 2; }
INLINE double lambda(int q, int i) {
    if (q < 8) return i == q % 4 ? 1 - 3 * A[q / 4] : A[q / 4];
    return i == EDGE[q - 8][0] || i == EDGE[q - 8][1] ? 0.5 - A[2] : A[2];
}
INLINE double shape(int q, int n) {
    return n < 4 ? lambda(q, n) * (2 * lambda(q, n) - 1) : 4 * lambda(q, EDGE[n - 4][0]) * lambda(q, EDGE[n - 4][1]);
}

typedef struct {
    V inverse[3][3], volume;
    int nodes[10][W];
} Batch;

#ifdef SINGLE
INLINE void transpose(V r[4]) {
    V a = _mm512_unpacklo_ps(r[0], r[1]), b = _mm512_unpackhi_ps(r[0], r[1]), c = _mm512_unpacklo_ps(r[2], r[3]),
      d = _mm512_unpackhi_ps(r[2], r[3]);
    r[0] = _mm512_shuffle_ps(a, c, 0x44), r[1] = _mm512_shuffle_ps(a, c, 0xEE), r[2] = _mm512_shuffle_ps(b, d, 0x44),
    r[3] = _mm512_shuffle_ps(b, d, 0xEE);
}
INLINE void gather(const real *x, const int *at, V r[4]) {
    UNROLL for (int k = 0; k < 4; k++) {
        r[k] = _mm512_castps128_ps512(_mm_load_ps(x + at[k]));
        UNROLL for (int j = 1; j < 4; j++) r[k] =
            _mm512_mask_broadcast_f32x4(r[k], 15 << 4 * j, _mm_load_ps(x + at[k + 4 * j]));
    }
    transpose(r);
}
INLINE void scatter(real *y, const int *at, V r[4]) {
    transpose(r);
    UNROLL for (int k = 0; k < 4; k++) UNROLL for (int j = 0; j < 4; j++) * (__m128 *)(y + at[k + 4 * j]) +=
        ((__m128 *)r)[4 * k + j];
}
#else
static const int PAIR[4] = {0, 1, 4, 5};
INLINE void gather(const real *x, const int *at, V r[4]) {
    UNROLL for (int k = 0; k < 4; k++) r[k] = _mm512_insertf64x4(
        _mm512_castpd256_pd512(_mm256_load_pd(x + at[PAIR[k]])), _mm256_load_pd(x + at[PAIR[k] + 2]), 1);
    V a = _mm512_unpacklo_pd(r[0], r[1]), b = _mm512_unpackhi_pd(r[0], r[1]), c = _mm512_unpacklo_pd(r[2], r[3]),
      d = _mm512_unpackhi_pd(r[2], r[3]);
    r[0] = _mm512_shuffle_f64x2(a, c, 0x88), r[1] = _mm512_shuffle_f64x2(b, d, 0x88),
    r[2] = _mm512_shuffle_f64x2(a, c, 0xDD), r[3] = _mm512_shuffle_f64x2(b, d, 0xDD);
}
INLINE void scatter(real *y, const int *at, V r[4]) {
    const __m512i low = {0, 1, 8, 9, 2, 3, 10, 11}, high = {4, 5, 12, 13, 6, 7, 14, 15};
    V a = _mm512_permutex2var_pd(r[0], low, r[2]), b = _mm512_permutex2var_pd(r[1], low, r[3]);
    V c = _mm512_permutex2var_pd(r[0], high, r[2]), d = _mm512_permutex2var_pd(r[1], high, r[3]);
    V rows[4] = {_mm512_unpacklo_pd(a, b), _mm512_unpackhi_pd(a, b), _mm512_unpacklo_pd(c, d),
                 _mm512_unpackhi_pd(c, d)};
    UNROLL for (int k = 0; k < 4; k++) {
        *(__m256d *)(y + at[PAIR[k]]) += _mm512_castpd512_pd256(rows[k]);
        *(__m256d *)(y + at[PAIR[k] + 2]) += _mm512_extractf64x4_pd(rows[k], 1);
    }
}
#endif

// The gradient at each vertex, in the reference cell's coordinates.
INLINE void vertex_gradients(const V *u, V g[3][4]) {
    UNROLL for (int i = 0; i < 4; i++) {
        V d[4];
        UNROLL for (int j = 0; j < 4; j++) d[j] = i == j ? 3 * u[i] : 4 * u[BETWEEN[i][j]] - u[j];
        UNROLL for (int a = 0; a < 3; a++) g[a][i] = d[a + 1] - d[0];
    }
}

// A linear function at a point, from its vertex values and their sum.
INLINE V linear_at(int q, const V g[4], V sum) {
    real a = A[orbit(q)];
    return q < 8 ? a * sum + (1 - 4 * a) * g[q % 4]
                 : a * sum + (real)(0.5 - 2 * a) * (g[EDGE[q - 8][0]] + g[EDGE[q - 8][1]]);
}

// A quadratic function at all the points. Within an orbit most basis values are equal, so sums of nodes serve every
// point.
INLINE void interpolate(const V *u, V *point, int stride) {
    V around[4], vertices = u[0] + u[1] + u[2] + u[3], edges = u[4] + u[5] + u[6] + u[7] + u[8] + u[9];
    UNROLL for (int i = 0; i < 4; i++) around[i] =
        u[BETWEEN[i][(i + 1) % 4]] + u[BETWEEN[i][(i + 2) % 4]] + u[BETWEEN[i][(i + 3) % 4]];
    UNROLL for (int q = 0; q < 8; q += 4) {
        V base = (real)shape(q, 1) * vertices + (real)shape(q, 9) * edges;
        UNROLL for (int i = 0; i < 4; i++) point[(q + i) * stride] =
            base + (real)(shape(q, 0) - shape(q, 1)) * u[i] + (real)(shape(q, 4) - shape(q, 9)) * around[i];
    }
    V base = (real)shape(8, 2) * vertices + (real)shape(8, 5) * edges;
    UNROLL for (int e = 0; e < 6; e++) point[(8 + e) * stride] =
        base + (real)(shape(8, 0) - shape(8, 2)) * (u[EDGE[e][0]] + u[EDGE[e][1]]) +
        (real)(shape(8, 4) - shape(8, 5)) * u[4 + e] + (real)(shape(8, 9) - shape(8, 5)) * u[9 - e];
}

// Its transpose, with the weights.
INLINE void integrate(const V *point, V *out) {
    V sums[3] = {point[0] + point[1] + point[2] + point[3], point[4] + point[5] + point[6] + point[7],
                 point[8] + point[9] + point[10] + point[11] + point[12] + point[13]},
      around[4];
#define TEST(q, n) (WEIGHT[orbit(q)] * shape(q, n))
    V vertex = (real)TEST(0, 1) * sums[0] + (real)TEST(4, 1) * sums[1] + (real)TEST(8, 2) * sums[2];
    V edge = (real)TEST(0, 9) * sums[0] + (real)TEST(4, 9) * sums[1] + (real)TEST(8, 5) * sums[2];
    UNROLL for (int i = 0; i < 4; i++) {
        V touching = point[4 + BETWEEN[i][(i + 1) % 4]] + point[4 + BETWEEN[i][(i + 2) % 4]] +
                     point[4 + BETWEEN[i][(i + 3) % 4]];
        out[i] += vertex + (real)(TEST(0, 0) - TEST(0, 1)) * point[i] + (real)(TEST(4, 0) - TEST(4, 1)) * point[4 + i] +
                  (real)(TEST(8, 0) - TEST(8, 2)) * touching;
        around[i] = (real)(TEST(0, 4) - TEST(0, 9)) * point[i] + (real)(TEST(4, 4) - TEST(4, 9)) * point[4 + i];
    }
    UNROLL for (int e = 0; e < 6; e++) out[4 + e] += edge + around[EDGE[e][0]] + around[EDGE[e][1]] +
                                                     (real)(TEST(8, 4) - TEST(8, 5)) * point[8 + e] +
                                                     (real)(TEST(8, 9) - TEST(8, 5)) * point[13 - e];
}

static __attribute__((noinline)) void component(V *u, const V wind[POINTS][4], const V metric[3][3]) {
    V g[3][4], sum[3], out[10] = {0}, point[POINTS];
    vertex_gradients(u, g);
    UNROLL for (int a = 0; a < 3; a++) sum[a] = g[a][0] + g[a][1] + g[a][2] + g[a][3];
    interpolate(u, point, 1);
    UNROLL for (int q = 0; q < POINTS; q++) {
        point[q] *= wind[q][3];
        UNROLL for (int a = 0; a < 3; a++) point[q] += wind[q][a] * linear_at(q, g[a], sum[a]);
    }
    UNROLL for (int i = 0; i < 4; i++) {
        V flux[4] = {0};
        UNROLL for (int a = 0; a < 3; a++) {
            UNROLL for (int b = 0; b < 3; b++) flux[a + 1] += metric[a][b] * (g[b][i] + sum[b]);
            flux[0] -= flux[a + 1];
        }
        UNROLL for (int j = 0; j < 4; j++) if (i == j) out[i] += 3 * flux[j];
        else out[BETWEEN[i][j]] += 4 * flux[j], out[j] -= flux[j];
    }
    integrate(point, out);
    memcpy(u, out, sizeof out);
}

static void apply(const Batch *batches, const real *a, const real *x, real *y) {
    memset(y, 0, 4 * NODES * sizeof(real));
    for (const Batch *b = batches; b < batches + BATCHES; b++) {
        V u[4][10], carried[3][10], wind[POINTS][4], metric[3][3], r[4], divergence[4] = {0};
        UNROLL for (int n = 0; n < 10; n++) {
            gather(a, b->nodes[n], r);
            UNROLL for (int k = 0; k < 3; k++) carried[k][n] =
                b->volume * (b->inverse[k][0] * r[0] + b->inverse[k][1] * r[1] + b->inverse[k][2] * r[2]);
            gather(x, b->nodes[n], r);
            UNROLL for (int c = 0; c < 4; c++) u[c][n] = r[c];
        }
        UNROLL for (int k = 0; k < 3; k++) {
            V g[3][4];
            vertex_gradients(carried[k], g);
            UNROLL for (int i = 0; i < 4; i++) divergence[i] += g[k][i];
            interpolate(carried[k], &wind[0][k], 4);
            UNROLL for (int l = 0; l < 3; l++) metric[k][l] =
                (real)(NU / 20) * b->volume *
                (b->inverse[k][0] * b->inverse[l][0] + b->inverse[k][1] * b->inverse[l][1] +
                 b->inverse[k][2] * b->inverse[l][2]);
        }
        V sum = divergence[0] + divergence[1] + divergence[2] + divergence[3];
        UNROLL for (int q = 0; q < POINTS; q++) wind[q][3] =
            (real)SIGMA * b->volume + (real)0.5 * linear_at(q, divergence, sum);
        for (int c = 0; c < 4; c++) component(u[c], wind, metric);
        UNROLL for (int n = 0; n < 10; n++) {
            UNROLL for (int c = 0; c < 4; c++) r[c] = u[c][n];
            scatter(y, b->nodes[n], r);
        }
    }
}

// A box of Kuhn tetrahedra along Morton's curve, with nodes numbered as the cells meet them. The kernel uses none of
// that structure.
static void build(Batch *batches) {
    static const int ORDER[6][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    static int number[NODES];
    int cell = 0, count = 0;
    for (int code = 0; code < 1 << 18; code++) {
        int corner[3] = {0};
        for (int bit = 0; bit < 18; bit++) corner[bit % 3] |= (code >> bit & 1) << bit / 3;
        if (corner[0] >= SIDE || corner[1] >= SIDE || corner[2] >= SIDE) continue;
        for (int t = 0; t < 6; t++, cell++) {
            Batch *b = batches + cell / W;
            int vertex[4][3], lane = cell % W;
            memcpy(vertex[0], corner, sizeof corner);
            for (int i = 1; i < 4; i++) memcpy(vertex[i], vertex[i - 1], sizeof corner), vertex[i][ORDER[t][i - 1]]++;
            for (int n = 0; n < 10; n++) {
                int *p = vertex[n < 4 ? n : EDGE[n - 4][0]], *q = vertex[n < 4 ? n : EDGE[n - 4][1]];
                int *known = number + ((p[0] + q[0]) * LINE + p[1] + q[1]) * LINE + p[2] + q[2];
                b->nodes[n][lane] = 4 * ((*known ? *known : (*known = ++count)) - 1);
            }
            for (int k = 0; k < 3; k++)
                for (int axis = 0; axis < 3; axis++)
                    b->inverse[k][axis][lane] = SIDE * ((axis == ORDER[t][k]) - (k < 2 && axis == ORDER[t][k + 1]));
            b->volume[lane] = 1.0 / CELLS;
        }
    }
}

// The same operator by plain quadrature, in compressed rows.
enum { MOST = 65 };
static int starts[NODES + 1], filled[NODES], columns[NODES * MOST];
static double entries[NODES * MOST];
static void assemble(const Batch *batches, const real *a) {
    for (int cell = 0; cell < CELLS; cell++) {
        const Batch *b = batches + cell / W;
        int lane = cell % W;
        double matrix[10][10] = {0}, slope[4][3] = {0};
        for (int k = 0; k < 3; k++)
            for (int axis = 0; axis < 3; axis++) slope[0][axis] -= slope[k + 1][axis] = b->inverse[k][axis][lane];
        for (int q = 0; q < POINTS; q++) {
            double gradient[10][3], wind[3] = {0}, divergence = 0, weight = WEIGHT[orbit(q)] * b->volume[lane];
            for (int n = 0; n < 10; n++)
                for (int axis = 0; axis < 3; axis++) {
                    int i = n < 4 ? n : EDGE[n - 4][0], j = n < 4 ? n : EDGE[n - 4][1];
                    gradient[n][axis] = n < 4 ? (4 * lambda(q, n) - 1) * slope[n][axis]
                                              : 4 * (lambda(q, i) * slope[j][axis] + lambda(q, j) * slope[i][axis]);
                    wind[axis] += shape(q, n) * a[b->nodes[n][lane] + axis],
                        divergence += gradient[n][axis] * a[b->nodes[n][lane] + axis];
                }
            for (int i = 0; i < 10; i++)
                for (int j = 0; j < 10; j++) {
                    matrix[i][j] += weight * (SIGMA + divergence / 2) * shape(q, i) * shape(q, j);
                    for (int axis = 0; axis < 3; axis++)
                        matrix[i][j] +=
                            weight * (NU * gradient[i][axis] + wind[axis] * shape(q, i)) * gradient[j][axis];
                }
        }
        for (int i = 0; i < 10; i++)
            for (int j = 0; j < 10; j++) {
                int row = b->nodes[i][lane] / 4, column = b->nodes[j][lane] / 4, k = row * MOST;
                while (k < row * MOST + filled[row] && columns[k] != column) k++;
                filled[row] += k == row * MOST + filled[row], columns[k] = column, entries[k] += matrix[i][j];
            }
    }
    for (int row = 0; row < NODES; row++) {
        starts[row + 1] = starts[row] + filled[row];
        memmove(columns + starts[row], columns + row * MOST, filled[row] * sizeof(int));
        memmove(entries + starts[row], entries + row * MOST, filled[row] * sizeof(double));
    }
}

static __attribute__((noinline)) void multiply(const double *x, double *y) {
    for (int row = 0; row < NODES; row++) {
        double sum = 0;
        for (int k = starts[row]; k < starts[row + 1]; k++) sum += entries[k] * x[columns[k]];
        y[row] = sum;
    }
}

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t);
    return t.tv_sec + 1e-9 * t.tv_nsec;
}

int main(void) {
    static Batch batches[BATCHES];
    static _Alignas(64) real a[4 * NODES], x[4 * NODES], y[4 * NODES];
    static double one[4][NODES], product[4][NODES];
    for (int i = 0; i < 4 * NODES; i++) a[i] = 100 * (drand48() - 0.5), one[i % 4][i / 4] = x[i] = drand48() - 0.5;
    build(batches);
    assemble(batches, a);
    double free_time = INFINITY, rows_time = INFINITY, error = 0, size = 0;
    for (int round = 0; round < 40; round++) {
        double start = now();
        apply(batches, a, x, y);
        double middle = now();
        for (int c = 0; c < 4; c++) multiply(one[c], product[c]);
        free_time = fmin(free_time, middle - start), rows_time = fmin(rows_time, now() - middle);
    }
    for (int i = 0; i < 4 * NODES; i++)
        error = fmax(error, fabs(y[i] - product[i % 4][i / 4])), size = fmax(size, fabs(y[i]));
    printf("matrix_free=%.1f compressed_rows=%.1f million unknowns a second; difference=%.1e\n",
           4e-6 * NODES / free_time, 4e-6 * NODES / rows_time, error / size);
    return error / size > (W == 8 ? 1e-12 : 1e-4);
}

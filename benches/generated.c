/* Times generated code against the RP-Gregory paper's formula, transcribed by hand. See generated.py. */
#include <stdio.h>
#include <time.h>

#include "generated.h"
#include "layout.h"

enum { N = 5, PLACES = 4096 };

/* `net` has the two rows of each side. */
static void by_hand(double net[N][4][2][3], double u, double v, double *out) {
    double line[N], s[N], along[N][2][3], total = 0.0;
    for (int i = 0; i < N; i++) line[i] = LINES[i][0] + LINES[i][1]*u + LINES[i][2]*v;
    for (int i = 0; i < N; i++) {
        double t = s[i] = line[(i + N - 1) % N]/(line[(i + N - 1) % N] + line[(i + 1) % N]), r = 1.0 - t;
        for (int k = 0; k < 2; k++)
            for (int c = 0; c < 3; c++)
                along[i][k][c] = r*r*(r*net[i][0][k][c] + 3*t*net[i][1][k][c]) + t*t*(3*r*net[i][2][k][c] + t*net[i][3][k][c]);
    }
    out[0] = out[1] = out[2] = 0.0;
    for (int i = 0; i < N; i++) {
        int before = (i + N - 1) % N;
        double a = 3*s[i], b = 3*(1.0 - s[before]), weight = line[(i + 1) % N]*line[(i + 2) % N]*line[(i + 3) % N];
        total += weight *= weight;
        for (int c = 0; c < 3; c++) {
            double ribbons = (1 - a)*along[before][0][c] + a*along[before][1][c] + (1 - b)*along[i][0][c] + b*along[i][1][c];
            double corner = (1 - b)*((1 - a)*net[i][0][0][c] + a*net[i][1][0][c]) + b*((1 - a)*net[i][0][1][c] + a*net[i][1][1][c]);
            out[c] += weight*(ribbons - corner);
        }
    }
    for (int c = 0; c < 3; c++) out[c] /= total;
}

double points[3*POLYPATCH_POINTS], net[N][4][2][3], places[PLACES][2], results[2][PLACES][3];

int main(void) {
    double best[2] = {1e9, 1e9}, gap = 0.0;
    for (int k = 0; k < 3*POLYPATCH_POINTS; k++) points[k] = sin(k*k);
    for (int k = 0; k < N*8*3; k++) net[k/24][k/6 % 4][k/3 % 2][k % 3] = points[3*ROWS[k/3] + k % 3];
    for (int k = 0; k < PLACES; k++) places[k][0] = 0.5 + 0.28*sin(k), places[k][1] = 0.5 + 0.28*sin(k*k);
    for (int round = 0; round < 200; round++) {
        int rival = round % 2;
        clock_t start = clock();
        for (int k = 0; k < PLACES; k++) {
            if (rival) by_hand(net, places[k][0], places[k][1], results[1][k]);
            else polypatch_evaluate(points, places[k][0], places[k][1], results[0][k]);
        }
        best[rival] = fmin(best[rival], (clock() - start)*1e9/CLOCKS_PER_SEC/PLACES);
    }
    for (int k = 0; k < 3*PLACES; k++) gap = fmax(gap, fabs(results[0][k/3][k % 3] - results[1][k/3][k % 3]));
    printf("generated %.0f ns, by hand %.0f ns, ratio %.2f (target 1); they differ by %.1e\n", best[0], best[1], best[0]/best[1], gap);
    return 0;
}

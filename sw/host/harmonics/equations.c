#include "sw/host/harmonics/equations.h"

#include <math.h>

/* As a part of the weight. A term that is in full view has 0.5. */
static const double LEAST_PIVOT = 1e-9;

void equations_add(struct equations *sum, const struct equations *part) {
    for (int i = 0; i < SERIES_TERMS; i++) {
        for (int j = 0; j <= i; j++) {
            sum->matrix[i][j] += part->matrix[i][j];
        }
        sum->right[i] += part->right[i];
    }
    sum->squares += part->squares;
    sum->weight += part->weight;
    sum->samples += part->samples;
}

/* Replaces the matrix by its Cholesky factor. */
static bool factorise(struct equations *equations) {
    double(*matrix)[SERIES_TERMS] = equations->matrix;
    for (int i = 0; i < SERIES_TERMS; i++) {
        for (int j = 0; j <= i; j++) {
            double rest = matrix[i][j];
            for (int k = 0; k < j; k++) {
                rest -= matrix[i][k] * matrix[j][k];
            }
            if (i == j && !(rest > LEAST_PIVOT * equations->weight)) {
                return false;
            }
            matrix[i][j] = i == j ? sqrt(rest) : rest / matrix[j][j];
        }
    }
    return true;
}

static void substitute_forward(const struct equations *factor, double *vector) {
    for (int i = 0; i < SERIES_TERMS; i++) {
        for (int k = 0; k < i; k++) {
            vector[i] -= factor->matrix[i][k] * vector[k];
        }
        vector[i] /= factor->matrix[i][i];
    }
}

bool equations_solve(const struct equations *equations, struct series *change, double *variance) {
    struct equations factor = *equations;
    if (!factorise(&factor)) {
        return false;
    }
    substitute_forward(&factor, factor.right);
    *variance = 0;
    for (int i = 0; i < SERIES_TERMS; i++) {
        double column[SERIES_TERMS] = {0}; /* of the factor's inverse */
        column[i] = 1;
        substitute_forward(&factor, column);
        change->term[i] = 0;
        for (int k = i; k < SERIES_TERMS; k++) {
            change->term[i] += column[k] * factor.right[k];
            *variance += column[k] * column[k] / 2;
        }
    }
    return true;
}

double equations_misfit(const struct equations *equations, const struct series *change) {
    double squares = equations->squares;
    for (int i = 0; i < SERIES_TERMS; i++) {
        double row = equations->matrix[i][i] * change->term[i] - 2 * equations->right[i];
        for (int j = 0; j < i; j++) {
            row += 2 * equations->matrix[i][j] * change->term[j];
        }
        squares += row * change->term[i];
    }
    return fmax(squares, 0) / equations->weight;
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/ip/glpk.h"

#include <float.h>
#include <glpk.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>

enum { ITERATIONS_FOR_EACH_LINE = 20, EXACT_ITERATIONS = 200 };

#define LARGEST_EXACT INT64_C(1000000000000000)

/* Far below one part in the largest B that is trusted. */
static const double INTEGER_TOLERANCE = 1e-8;

typedef struct {
    void (*fatal)(bool out_of_memory);
    bool out_of_memory;
} Hooks;

static int on_output(void *context, const char *text)
{
    ((Hooks *)context)->out_of_memory |= strstr(text, "memory") != NULL;
    return 1;
}

static void on_error(void *context)
{
    const Hooks *hooks = context;
    hooks->fatal(hooks->out_of_memory);
}

void glpk_prepare(size_t bytes, void (*fatal)(bool out_of_memory))
{
    /* It lives as long as GLPK's environment. */
    Hooks *hooks = glp_alloc(1, sizeof *hooks);
    *hooks = (Hooks){fatal, false};
    glp_term_hook(on_output, hooks);
    glp_error_hook(on_error, hooks);
    if (bytes)
        glp_mem_limit((int)CLAMP(bytes >> 20, (size_t)1, (size_t)INT_MAX));
}

static glp_prob *load(const Linear *linear)
{
    static const int ROW_TYPES[] = {GLP_UP, GLP_LO, GLP_FX};
    glp_prob *problem = glp_create_prob();
    glp_term_out(GLP_OFF);
    if (linear->columns.count)
        glp_add_cols(problem, (int)linear->columns.count);
    if (linear->rows.count)
        glp_add_rows(problem, (int)linear->rows.count);
    for (int j = 1; j <= (int)linear->columns.count; j++) {
        LinearColumn column = linear->columns.at[j - 1];
        glp_set_col_bnds(problem, j,
                         column.most == LINEAR_FREE    ? GLP_LO
                         : column.least == column.most ? GLP_FX
                                                       : GLP_DB,
                         (double)column.least, (double)column.most);
        glp_set_col_kind(problem, j, column.integer ? GLP_IV : GLP_CV);
        glp_set_obj_coef(problem, j, (double)column.cost);
    }
    int *columns = NEW(int, linear->columns.count + 1);
    double *weights = NEW(double, linear->columns.count + 1);
    for (int i = 1; i <= (int)linear->rows.count; i++) {
        LinearRow row = linear->rows.at[i - 1];
        for (size_t k = row.first; k < row.end; k++) {
            columns[k - row.first + 1] = (int)linear->terms.at[k].id + 1;
            weights[k - row.first + 1] = (double)linear->terms.at[k].weight;
        }
        glp_set_row_bnds(problem, i, ROW_TYPES[row.sense], (double)row.value, (double)row.value);
        glp_set_mat_row(problem, i, (int)(row.end - row.first), columns, weights);
    }
    free(columns);
    free(weights);
    return problem;
}

static int milliseconds(double seconds)
{
    return seconds > 0 ? (int)fmin(1000 * seconds + 1, INT_MAX - 1) : INT_MAX;
}

static glp_smcp simplex_options(glp_prob *problem, double seconds)
{
    glp_smcp options;
    glp_init_smcp(&options);
    options.msg_lev = GLP_MSG_OFF;
    options.meth = GLP_DUALP;
    options.tm_lim = milliseconds(seconds);
    options.it_lim =
        ITERATIONS_FOR_EACH_LINE * (glp_get_num_rows(problem) + glp_get_num_cols(problem) + 1);
    return options;
}

static LinearOutcome simplex(glp_prob *problem, double seconds)
{
    glp_smcp options = simplex_options(problem, seconds);
    glp_scale_prob(problem, GLP_SF_AUTO);
    if (glp_simplex(problem, &options) != 0)
        return LINEAR_UNDECIDED;
    int status = glp_get_status(problem);
    return status == GLP_OPT      ? LINEAR_OPTIMAL
           : status == GLP_NOFEAS ? LINEAR_INFEASIBLE
                                  : LINEAR_UNDECIDED;
}

LinearOutcome glpk_relax(const Linear *linear, double *values)
{
    glp_prob *problem = load(linear);
    LinearOutcome outcome = simplex(problem, 0);
    for (size_t j = 0; j < linear->columns.count; j++)
        values[j] = glp_get_col_prim(problem, (int)j + 1);
    glp_delete_prob(problem);
    return outcome;
}

/* GLPK holds every number as a double, and its exact simplex reads whole ones as they are. */
static bool is_held_exactly(const Linear *linear)
{
    bool exact = true;
    EACH (const Weighted, term, linear->terms)
        exact &= imaxabs(term->weight) <= LARGEST_EXACT;
    EACH (const LinearRow, row, linear->rows)
        exact &= imaxabs(row->value) <= LARGEST_EXACT;
    EACH (const LinearColumn, column, linear->columns)
        exact &= column->least <= LARGEST_EXACT &&
                 (column->most == LINEAR_FREE || column->most <= LARGEST_EXACT);
    return exact;
}

static bool is_surely_infeasible(glp_prob *problem)
{
    glp_smcp options = simplex_options(problem, 0);
    options.it_lim = EXACT_ITERATIONS;
    return glp_exact(problem, &options) == 0 && glp_get_status(problem) == GLP_NOFEAS;
}

static void bound_column(glp_prob *problem, int column, double least, double most)
{
    glp_set_col_bnds(problem, column,
                     most == DBL_MAX ? GLP_LO
                     : least == most ? GLP_FX
                                     : GLP_DB,
                     least, most);
}

static bool refute_branch(glp_prob *problem, size_t *nodes, Watch *watch)
{
    if (!*nodes || watch_stops(watch))
        return false;
    --*nodes;
    LinearOutcome outcome = simplex(problem, 0);
    if (outcome != LINEAR_OPTIMAL)
        return outcome == LINEAR_INFEASIBLE && is_surely_infeasible(problem);
    for (int j = 1; j <= glp_get_num_cols(problem); j++) {
        double value = glp_get_col_prim(problem, j), below = floor(value),
               least = glp_get_col_lb(problem, j), most = glp_get_col_ub(problem, j);
        if (fabs(value - round(value)) < INTEGER_TOLERANCE || below < least ||
            below + 1 > fmin(most, LARGEST_EXACT))
            continue;
        bound_column(problem, j, least, below);
        bool refuted = refute_branch(problem, nodes, watch);
        bound_column(problem, j, below + 1, most);
        refuted = refuted && refute_branch(problem, nodes, watch);
        bound_column(problem, j, least, most);
        return refuted;
    }
    return false;
}

bool glpk_refute(const Linear *linear, size_t nodes, Watch *watch)
{
    if (!linear->rows.count || !linear->columns.count || !is_held_exactly(linear))
        return false;
    glp_prob *problem = load(linear);
    bool refuted = refute_branch(problem, &nodes, watch);
    glp_delete_prob(problem);
    return refuted;
}

typedef struct {
    const Branching *branching;
    double *values, best;
} Progress;

/* GLPK does not announce what its rounding heuristic finds, so this is asked at every callback. */
static void report_solution(glp_prob *problem, Progress *progress)
{
    int status = glp_mip_status(problem);
    if ((status != GLP_FEAS && status != GLP_OPT) || glp_mip_obj_val(problem) >= progress->best)
        return;
    progress->best = glp_mip_obj_val(problem);
    for (int j = 1; j <= glp_get_num_cols(problem); j++)
        progress->values[j - 1] = glp_mip_col_val(problem, j);
    if (progress->branching->found)
        progress->branching->found(progress->branching->context, progress->values);
}

/* Of the earliest step that is not decided, the firing that the relaxation likes best is tried
 * first. */
static void branch_on_firing(glp_tree *tree, const Branching *branching)
{
    glp_prob *problem = glp_ios_get_prob(tree);
    int best = 0;
    for (int j = 1; j <= (int)(branching->steps * branching->step_width); j++) {
        if (best && (size_t)(j - 1) % branching->step_width == 0)
            break;
        if (glp_ios_can_branch(tree, j) &&
            (!best || glp_get_col_prim(problem, j) > glp_get_col_prim(problem, best)))
            best = j;
    }
    if (best)
        glp_ios_branch_upon(tree, best, GLP_UP_BRNCH);
}

static void on_callback(glp_tree *tree, void *context)
{
    Progress *progress = context;
    const Branching *branching = progress->branching;
    int nodes = 0;
    report_solution(glp_ios_get_prob(tree), progress);
    if (glp_ios_reason(tree) == GLP_IBRANCH && branching->steps)
        branch_on_firing(tree, branching);
    if (glp_ios_reason(tree) != GLP_ISELECT)
        return;
    glp_ios_tree_size(tree, NULL, NULL, &nodes);
    int best_node = nodes % 64 == 1 && branching->bounded ? glp_ios_best_node(tree) : 0;
    if (best_node)
        branching->bounded(branching->context,
                           fmin(glp_ios_node_bound(tree, best_node), progress->best));
    if (watch_stops(branching->watch))
        glp_ios_terminate(tree);
}

LinearOutcome glpk_solve(const Linear *linear, const Branching *branching, double *objective)
{
    glp_prob *problem = load(linear);
    LinearOutcome outcome = simplex(problem, branching->seconds);
    if (outcome == LINEAR_OPTIMAL) {
        Progress progress = {branching, NEW(double, linear->columns.count), INFINITY};
        glp_iocp options;
        glp_init_iocp(&options);
        options.msg_lev = GLP_MSG_OFF;
        options.tol_int = INTEGER_TOLERANCE;
        options.tm_lim = milliseconds(branching->seconds);
        options.br_tech = GLP_BR_FFV;

        options.cb_func = on_callback;
        options.cb_info = &progress;
        int status = glp_intopt(problem, &options) == 0 ? glp_mip_status(problem) : GLP_UNDEF;
        report_solution(problem, &progress);
        outcome = status == GLP_OPT      ? LINEAR_OPTIMAL
                  : status == GLP_NOFEAS ? LINEAR_INFEASIBLE
                                         : LINEAR_UNDECIDED;
        *objective = progress.best;
        free(progress.values);
    }
    glp_delete_prob(problem);
    return outcome;
}

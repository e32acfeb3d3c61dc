/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "space/polyhedron.h"

#include <math.h>
#include <stdio.h>

#include <gmp.h>
#include <ppl_c.h>

enum { BYTES_OF_A_NUMBER = 48, BYTES_OF_A_FRAME = 600 };

struct Polyhedron {
    ppl_Polyhedron_t points;
    size_t variables;
    double *outline; /* NULL until it is asked for: each variable's least value, and minus its
                        greatest */
    size_t corners;
};

/* With arguments that are right, only memory can fail. */
static int checked(int status)
{
    if (status == PPL_ERROR_OUT_OF_MEMORY)
        memory_exhausted();
    if (status < 0)
        abort();
    return status;
}

static ppl_Coefficient_t coefficient_of(int64_t number)
{
    ppl_Coefficient_t coefficient = NULL;
    uint64_t size = number < 0 ? -(uint64_t)number : (uint64_t)number;
    mpz_t value;
    mpz_init(value);
    mpz_import(value, 1, 1, sizeof size, 0, 0, &size);
    if (number < 0)
        mpz_neg(value, value);
    checked(ppl_new_Coefficient_from_mpz_t(&coefficient, value));
    mpz_clear(value);
    return coefficient;
}

static bool fits(const mpz_t value, int64_t *number)
{
    uint64_t size = 0;
    if (mpz_sizeinbase(value, 2) > 62)
        return false;
    mpz_export(&size, NULL, 1, sizeof size, 0, 0, value);
    *number = mpz_sgn(value) * (int64_t)size;
    return true;
}

static bool number_of(ppl_const_Coefficient_t coefficient, int64_t *number)
{
    mpz_t value;
    mpz_init(value);
    checked(ppl_Coefficient_to_mpz_t(coefficient, value));
    bool small = fits(value, number);
    mpz_clear(value);
    return small;
}

static ppl_Linear_Expression_t expression_new(const Polyhedron *polyhedron)
{
    ppl_Linear_Expression_t expression = NULL;
    checked(ppl_new_Linear_Expression_with_dimension(&expression, polyhedron->variables));
    return expression;
}

static void add_term(ppl_Linear_Expression_t expression, size_t variable, int64_t weight)
{
    if (!weight)
        return;
    ppl_Coefficient_t coefficient = coefficient_of(weight);
    checked(variable
                ? ppl_Linear_Expression_add_to_coefficient(expression, variable - 1, coefficient)
                : ppl_Linear_Expression_add_to_inhomogeneous(expression, coefficient));
    ppl_delete_Coefficient(coefficient);
}

static ppl_Polyhedron_t changing(Polyhedron *polyhedron)
{
    free(polyhedron->outline);
    polyhedron->outline = NULL;
    return polyhedron->points;
}

Polyhedron *polyhedron_origin(size_t variables)
{
    /* Starting the library again does nothing. It sets a rounding mode that GLPK must not meet. */
    ppl_initialize();
    ppl_restore_pre_PPL_rounding();
    Polyhedron *polyhedron = NEW(Polyhedron, 1);
    polyhedron->variables = variables;
    checked(ppl_new_NNC_Polyhedron_from_space_dimension(&polyhedron->points, 0, false));
    checked(ppl_Polyhedron_add_space_dimensions_and_project(polyhedron->points, variables));
    return polyhedron;
}

Polyhedron *polyhedron_copy(const Polyhedron *from)
{
    Polyhedron *copy = COPY(Polyhedron, from, 1);
    copy->outline = from->outline ? COPY(double, from->outline, 2 * from->variables) : NULL;
    checked(ppl_new_NNC_Polyhedron_from_NNC_Polyhedron(&copy->points, from->points));
    return copy;
}

void polyhedron_free(Polyhedron *polyhedron)
{
    if (polyhedron)
        ppl_delete_Polyhedron(changing(polyhedron));
    free(polyhedron);
}

static const enum ppl_enum_Constraint_Type RELATIONS[] = {
    [BELOW] = PPL_CONSTRAINT_TYPE_LESS_THAN,    [AT_MOST] = PPL_CONSTRAINT_TYPE_LESS_OR_EQUAL,
    [EQUAL_TO] = PPL_CONSTRAINT_TYPE_EQUAL,     [AT_LEAST] = PPL_CONSTRAINT_TYPE_GREATER_OR_EQUAL,
    [ABOVE] = PPL_CONSTRAINT_TYPE_GREATER_THAN,
};

void polyhedron_require(Polyhedron *polyhedron, size_t variable, size_t less, Relation relation,
                        Time value)
{
    ppl_Linear_Expression_t expression = expression_new(polyhedron);
    ppl_Constraint_t constraint = NULL;
    add_term(expression, variable, value.den);
    add_term(expression, less, less ? -value.den : 0);
    add_term(expression, 0, -value.num);
    checked(ppl_new_Constraint(&constraint, expression, RELATIONS[relation]));
    checked(ppl_Polyhedron_add_constraint(changing(polyhedron), constraint));
    ppl_delete_Constraint(constraint);
    ppl_delete_Linear_Expression(expression);
}

void polyhedron_forget(Polyhedron *polyhedron, size_t variable)
{
    checked(ppl_Polyhedron_unconstrain_space_dimension(changing(polyhedron), variable - 1));
}

void polyhedron_extend(Polyhedron *polyhedron, const int *direction)
{
    ppl_Linear_Expression_t expression = expression_new(polyhedron);
    ppl_Coefficient_t one = coefficient_of(1);
    ppl_Generator_t ray = NULL;
    bool moves = false;
    for (size_t i = 0; i < polyhedron->variables; i++) {
        add_term(expression, i + 1, direction[i]);
        moves |= direction[i] != 0;
    }
    if (moves) {
        checked(ppl_new_Generator(&ray, expression, PPL_GENERATOR_TYPE_RAY, one));
        checked(ppl_Polyhedron_add_generator(changing(polyhedron), ray));
        ppl_delete_Generator(ray);
    }
    ppl_delete_Coefficient(one);
    ppl_delete_Linear_Expression(expression);
}

void polyhedron_rename(Polyhedron *polyhedron, const size_t *sources, size_t variables)
{
    ppl_dimension_type dropped = 0,
                       *targets = NEW(ppl_dimension_type, polyhedron->variables + variables);
    size_t count = polyhedron->variables;
    ppl_not_a_dimension(&dropped);
    for (size_t i = 0; i < count; i++)
        targets[i] = dropped;
    for (size_t i = 0; i < variables; i++)
        targets[sources[i] ? sources[i] - 1 : count++] = i;
    checked(ppl_Polyhedron_add_space_dimensions_and_project(changing(polyhedron),
                                                            count - polyhedron->variables));
    checked(ppl_Polyhedron_map_space_dimensions(polyhedron->points, targets, count));
    polyhedron->variables = variables;
    free(targets);
}

bool polyhedron_is_empty(const Polyhedron *polyhedron)
{
    return checked(ppl_Polyhedron_is_empty(polyhedron->points));
}

Extreme polyhedron_extreme(const Polyhedron *polyhedron, size_t variable, bool greatest)
{
    ppl_Linear_Expression_t expression = expression_new(polyhedron);
    ppl_Coefficient_t above = coefficient_of(0), below = coefficient_of(1);
    int attained = 0;
    add_term(expression, variable, 1);
    Extreme found = {.endless =
                         !checked((greatest ? ppl_Polyhedron_maximize : ppl_Polyhedron_minimize)(
                             polyhedron->points, expression, above, below, &attained))};
    int64_t num = 0, den = 1;
    if (found.endless || (number_of(above, &num) && number_of(below, &den)))
        found.ticks = time_fraction(num, den);
    found.open = !attained;
    ppl_delete_Coefficient(above);
    ppl_delete_Coefficient(below);
    ppl_delete_Linear_Expression(expression);
    return found;
}

/* Rounding toward zero keeps the order of the exact values. */
static void outline_corner(Polyhedron *polyhedron, ppl_const_Generator_t corner,
                           ppl_Coefficient_t scratch, mpq_t value)
{
    int type = ppl_Generator_type(corner);
    bool endless = type == PPL_GENERATOR_TYPE_RAY || type == PPL_GENERATOR_TYPE_LINE;
    if (!endless) {
        checked(ppl_Generator_divisor(corner, scratch));
        checked(ppl_Coefficient_to_mpz_t(scratch, mpq_denref(value)));
    }
    for (size_t i = 0; i < polyhedron->variables; i++) {
        double *limits = &polyhedron->outline[2 * i];
        checked(ppl_Generator_coefficient(corner, i, scratch));
        checked(ppl_Coefficient_to_mpz_t(scratch, mpq_numref(value)));
        int sign = mpq_sgn(value);
        for (int side = 0; side < 2; side++) {
            if (!endless)
                limits[side] =
                    fmin(limits[side], side && sign ? -mpq_get_d(value) : mpq_get_d(value));
            else if (sign && (type == PPL_GENERATOR_TYPE_LINE || (sign > 0) == side))
                limits[side] = -INFINITY;
        }
    }
}

const double *polyhedron_outline(Polyhedron *polyhedron, size_t *count)
{
    *count = 2 * polyhedron->variables;
    if (polyhedron->outline)
        return polyhedron->outline;
    polyhedron->outline = NEW(double, *count);
    polyhedron->corners = 0;
    for (size_t i = 0; i < *count; i++)
        polyhedron->outline[i] = INFINITY;
    ppl_const_Generator_System_t corners = NULL;
    ppl_Generator_System_const_iterator_t next = NULL, end = NULL;
    ppl_Coefficient_t scratch = coefficient_of(0);
    mpq_t value;
    mpq_init(value);
    checked(ppl_Polyhedron_get_minimized_generators(polyhedron->points, &corners));
    checked(ppl_new_Generator_System_const_iterator(&next));
    checked(ppl_new_Generator_System_const_iterator(&end));
    checked(ppl_Generator_System_begin(corners, next));
    checked(ppl_Generator_System_end(corners, end));
    for (; !ppl_Generator_System_const_iterator_equal_test(next, end);
         ppl_Generator_System_const_iterator_increment(next), polyhedron->corners++) {
        ppl_const_Generator_t corner = NULL;
        checked(ppl_Generator_System_const_iterator_dereference(next, &corner));
        outline_corner(polyhedron, corner, scratch, value);
    }
    ppl_delete_Generator_System_const_iterator(next);
    ppl_delete_Generator_System_const_iterator(end);
    ppl_delete_Coefficient(scratch);
    mpq_clear(value);
    return polyhedron->outline;
}

/* The outlines only spare the exact test where it would fail. */
bool polyhedron_holds(Polyhedron *large, Polyhedron *small)
{
    size_t count = 0;
    const double *outer = polyhedron_outline(large, &count),
                 *inner = polyhedron_outline(small, &count);
    for (size_t i = 0; i < count; i++)
        if (inner[i] < outer[i])
            return false;
    return checked(ppl_Polyhedron_contains_Polyhedron(large->points, small->points));
}

size_t polyhedron_corners(Polyhedron *polyhedron)
{
    size_t count = 0;
    polyhedron_outline(polyhedron, &count);
    return polyhedron->corners;
}

size_t polyhedron_bytes(Polyhedron *polyhedron)
{
    return BYTES_OF_A_FRAME + (polyhedron_corners(polyhedron) + 2 * polyhedron->variables) *
                                  (polyhedron->variables + 2) * BYTES_OF_A_NUMBER;
}

static bool visit_constraint(const Polyhedron *polyhedron, ppl_const_Constraint_t constraint,
                             ConstraintVisitor *visit, void *context)
{
    ppl_Coefficient_t scratch = coefficient_of(0);
    int64_t *weights = NEW(int64_t, polyhedron->variables), constant = 0;
    checked(ppl_Constraint_inhomogeneous_term(constraint, scratch));
    bool small = number_of(scratch, &constant);
    for (size_t i = 0; i < polyhedron->variables; i++) {
        checked(ppl_Constraint_coefficient(constraint, i, scratch));
        small &= number_of(scratch, &weights[i]);
    }
    Relation relation = BELOW;
    while (relation < ABOVE && (int)RELATIONS[relation] != ppl_Constraint_type(constraint))
        relation++;
    if (small)
        visit(context, weights, relation, -constant);
    free(weights);
    ppl_delete_Coefficient(scratch);
    return small;
}

bool polyhedron_visit(const Polyhedron *polyhedron, ConstraintVisitor *visit, void *context)
{
    ppl_const_Constraint_System_t constraints = NULL;
    ppl_Constraint_System_const_iterator_t next = NULL, end = NULL;
    bool whole = true;
    checked(ppl_Polyhedron_get_minimized_constraints(polyhedron->points, &constraints));
    checked(ppl_new_Constraint_System_const_iterator(&next));
    checked(ppl_new_Constraint_System_const_iterator(&end));
    checked(ppl_Constraint_System_begin(constraints, next));
    checked(ppl_Constraint_System_end(constraints, end));
    for (; !ppl_Constraint_System_const_iterator_equal_test(next, end);
         ppl_Constraint_System_const_iterator_increment(next)) {
        ppl_const_Constraint_t constraint = NULL;
        checked(ppl_Constraint_System_const_iterator_dereference(next, &constraint));
        whole &= visit_constraint(polyhedron, constraint, visit, context);
    }
    ppl_delete_Constraint_System_const_iterator(next);
    ppl_delete_Constraint_System_const_iterator(end);
    return whole;
}

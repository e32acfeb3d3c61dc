/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "net/formula.h"

Formula formula_at_least(WeightedList terms, Tokens least)
{
    weighted_merge(&terms, 0);
    return (Formula){.kind = FORMULA_AT_LEAST, .terms = terms, .least = least};
}

Formula formula_not(Formula part)
{
    Formula negation = {.kind = FORMULA_NOT};
    PUSH(negation.parts, part);
    return negation;
}

Formula formula_join(FormulaKind kind, Formula first, Formula second)
{
    Formula joined = first.kind == kind ? first : (Formula){.kind = kind};
    if (first.kind != kind)
        PUSH(joined.parts, first);
    PUSH(joined.parts, second);
    return joined;
}

Formula formula_copy(const Formula *formula)
{
    Formula copy = {
        .kind = formula->kind, .least = formula->least, .transition = formula->transition};
    EACH (const Formula, part, formula->parts)
        PUSH(copy.parts, formula_copy(part));
    EACH (const Weighted, term, formula->terms)
        PUSH(copy.terms, *term);
    return copy;
}

void formula_free(Formula *formula)
{
    EACH (Formula, part, formula->parts)
        formula_free(part);
    free(formula->parts.at);
    free(formula->terms.at);
    *formula = (Formula){0};
}

bool formula_has(const Formula *formula, FormulaKind kind)
{
    EACH (const Formula, part, formula->parts)
        if (formula_has(part, kind))
            return true;
    return formula->kind == kind;
}

bool formula_sum_holds(const WeightedList *terms, Tokens least, const Tokens *marking)
{
    Wide sum = 0;
    EACH (const Weighted, term, *terms)
        sum += (Wide)term->weight * marking[term->id];
    return sum >= least;
}

void formula_mark_places(const Formula *formula, const Net *net, bool *places)
{
    ArcSpan guards = formula->kind == FORMULA_ENABLED    ? net_guards(net, formula->transition)
                     : formula->kind == FORMULA_DEADLOCK ? (ArcSpan){net->arcs.at, net->arcs.count}
                                                         : (ArcSpan){0};
    EACH (const Arc, arc, guards)
        places[arc->place] |= arc->kind <= ARC_INHIBITOR;
    EACH (const Weighted, term, formula->terms)
        places[term->id] = true;
    EACH (const Formula, part, formula->parts)
        formula_mark_places(part, net, places);
}

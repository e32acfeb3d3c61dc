/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the view keeps besides the workbench: where the user is looking, and what is being typed. */
#pragma once

#include "render/around.h"
#include "render/gantt.h"
#include "view/terminal.h"

/* The first two are numbered as the kinds of node that they list. */
typedef enum { PANE_PLACES, PANE_TRANSITIONS, PANE_AROUND, PANE_TIMELINE, PANES } Pane;

/* In lines; a longer answer goes to the pager. */
enum { LONGEST_MESSAGE = 6 };

typedef struct {
    IdList order;   /* the nodes that pass the filter, the live ones first */
    Id selected;    /* NO_ID if there is none */
    size_t index;   /* of the selected one in the order */
    size_t first;   /* shown */
    int name_width; /* of the longest name */
} NodeList;

typedef struct {
    Chart run, schedule;
    uint64_t schedule_serial;
    bool schedule_by_resource;
    size_t agreed;     /* the run's moves that keep to the schedule */
    double zoom, left; /* how many screens the whole takes, and the first date shown */
    bool scrolled;     /* away from the cursor, on purpose */
    size_t first_row;
    GanttView shown;
} Timeline;

typedef enum { INPUT_NONE, INPUT_COMMAND, INPUT_FILTER, INPUT_FIELD } InputKind;

typedef struct {
    InputKind kind;
    Text label;
    Text command; /* what goes before a field to make it a command */
    Text line;
    size_t cursor;
    bool pristine; /* the field holds its old value, which typing replaces */
    bool in_place; /* on the selected row */
    int history_age;
    Text typed; /* what the line held before the history was opened */
} Input;

typedef struct {
    Text text; /* empty while it is closed */
    VECTOR(size_t) lines;
    size_t first;
} Pager;

/* How much of an answer to show: only complaints, its first paragraph, or all. */
typedef enum { ANSWER_QUIET, ANSWER_BRIEF, ANSWER_WHOLE } AnswerLength;

typedef struct {
    Frontend frontend;
    Workbench *bench;
    Pane focus;
    NodeList lists[NODE_KINDS];
    NodeKind centre; /* which list's selection the drawing and the reason are about */
    IdList picked;
    Text filter;
    Around around;
    Timeline timeline;
    Input input;
    Pager pager;
    Text message;
    Text answers; /* of the commands that are running */
    AnswerLength length;
    const char *footer; /* in place of the keys, during a long job or a question */
    VECTOR(Press) typed_ahead;
    Area areas[PANES], reason_area; /* without their headings; of no height when hidden */
    Net *net;                       /* that the selection and the picks belong to */
    Ending ending;                  /* of the run, in its present state */
    bool stale;                     /* a command has run since the charts were built */
    bool repaint, closing;
} Screen;

/* The selected node; its id is NO_ID if there is none. */
static inline Node screen_selection(const Screen *screen)
{
    return (Node){screen->centre, screen->lists[screen->centre].selected};
}

/* view.c: runs a line of commands and shows what they answer. */

bool screen_run(Screen *screen, const char *line, AnswerLength length);

/* draw.c */
void screen_draw(Screen *screen);
void draw_heading(const Screen *screen, Pane pane, const char *title, const char *trailer);

/* lists.c */
void lists_follow_net(Screen *screen);
void lists_refresh(Screen *screen);
void lists_draw(Screen *screen);
void list_move(Screen *screen, NodeKind kind, long rows);
void list_select(Screen *screen, Node node);
void list_select_ready(Screen *screen);
void lists_write_reason(Screen *screen, Text *out);

/* timeline.c */
void timeline_refresh(Screen *screen);
size_t timeline_rows_wanted(const Screen *screen);
void timeline_draw(Screen *screen);
void timeline_zoom(Screen *screen, double factor);
void timeline_scroll(Screen *screen, double screens);
void timeline_click(Screen *screen, int column);
void timeline_free(Timeline *timeline);

/* input.c */
void input_open(Screen *screen, InputKind kind, const char *label, const char *command,
                const char *value);
void input_press(Screen *screen, Key key);
/* Returns the cursor's column. */
int input_draw(const Input *input, Area area);
void input_free(Input *input);

/* pager.c */
void pager_open(Pager *pager, const char *text);
void pager_press(Screen *screen, Key key);
void pager_draw(Pager *pager, Area area, Area footer);
void pager_free(Pager *pager);

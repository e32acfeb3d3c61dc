/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the view keeps besides the workbench: where the user is looking, and what is being typed. */
#pragma once

#include "render/gantt.h"
#include "view/terminal.h"

/* The first two are numbered as the kinds of node that they list. */
typedef enum { PANE_PLACES, PANE_TRANSITIONS, PANE_MOVES, PANE_TIMELINE, PANE_DRAWING, PANES } Pane;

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
    Lanes schedule_lanes;
    Text filter;
    Id lane, bar;      /* the selection: the run's lanes count first; NO_ID for none */
    size_t agreed;     /* the run's moves that keep to the schedule */
    double zoom, left; /* how many screens the whole takes, and the first date shown */
    bool scrolled;     /* away from the cursor, on purpose */
    size_t first_row;
    GanttView shown;
    size_t run_rows, run_first, schedule_first; /* as last drawn */
} Timeline;

typedef struct {
    Detail detail;
    size_t part;   /* the nodes shown of a net that is too large to show whole */
    Node centre;   /* of that part */
    bool current;  /* the workbench's picture is of the net as it is */
    Point corner;  /* of what is in sight */
    Point here;    /* where the selection is, which may be drawn more than once */
    Node followed; /* the selection, when it was last brought into sight */
    Node arc_from; /* while an arc is being made; otherwise its id is NO_ID */
    Text shown;    /* stays on the screen until the next picture is ready */
} Drawing;

typedef enum { INPUT_NONE, INPUT_COMMAND, INPUT_FILTER, INPUT_FIELD, INPUT_NAME } InputKind;

struct Screen;

typedef struct {
    InputKind kind;
    Text label;
    Text command; /* what goes before a field to make it a command */
    Text line;
    size_t cursor;
    bool pristine; /* the field holds its old value, which typing replaces */
    bool in_place; /* on the selected row */

    void (*after)(struct Screen *screen, const char *line); /* an accepted field; may be NULL */
    bool takes_name; /* the line is one name, whatever signs it holds */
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

typedef struct Screen {
    Frontend frontend;
    Workbench *bench;
    Pane focus;
    NodeList lists[NODE_KINDS];
    NodeKind centre; /* which list's selection the drawing and the reason are about */
    IdList picked;
    Text filter;
    Drawing drawing;
    size_t first_move; /* in sight */
    Timeline timeline;
    Input input;
    Pager pager;
    Text message;
    Text answers; /* of the commands that are running */
    AnswerLength length;
    const char *footer; /* in place of the keys, during a long job or a question */
    VECTOR(Press) typed_ahead;
    Press last_click;
    double last_click_time;
    Area areas[PANES], reason_area; /* without their headings; of no height when hidden */
    Net *net;                       /* that the selection and the picks belong to */
    Ending ending;                  /* of the run, in its present state */
    bool stale;                     /* a command has run since the charts were built */
    bool full;                      /* the pane in focus has the whole screen */
    bool playing, repaint, closing;
} Screen;

/* The selected node; its id is NO_ID if there is none. */
static inline Node screen_selection(const Screen *screen)
{
    return (Node){screen->centre, screen->lists[screen->centre].selected};
}

/* view.c: runs a line of commands and shows what they answer. */

bool screen_run(Screen *screen, const char *line, AnswerLength length);

bool screen_command(Screen *screen, AnswerLength length, const char *format, ...) PRINTF(3, 4);
/* Sets the filter of the pane in focus. */
void screen_filter(Screen *screen, const char *letters);
/* The node as a command takes it. */
void screen_write_node(const Screen *screen, Node node, Text *out);

/* panes.c: shares the screen out. */
void panes_lay_out(Screen *screen, Area whole);
bool pane_has_content(const Screen *screen, Pane pane);

/* drawing.c */
/* Brings the picture up to date, unless a key comes or, if that is not 0, the seconds pass. */
bool drawing_refresh(Screen *screen, double seconds);
void drawing_draw(Screen *screen);
void drawing_go(Screen *screen, Way way);
void drawing_pan(Screen *screen, Point by);
/* False if there is no node there. */
bool drawing_click(Screen *screen, int row, int column);
void drawing_follow_net(Screen *screen);

/* moves.c */
void moves_draw(Screen *screen);
void moves_go(Screen *screen, long move);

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
void timeline_free(Timeline *timeline);
void timeline_zoom(Screen *screen, double factor);
void timeline_scroll(Screen *screen, double screens);
void timeline_click(Screen *screen, int row, int column);

/* bars.c: the selection in the timeline. */
/* NULL if there is none. */
const Bar *bars_selected(const Screen *screen);
/* The row of the selection, with the run's rows first. */
size_t bars_row(const Screen *screen);
void bars_select(Screen *screen, size_t row, double date);
void bars_move(Screen *screen, long lanes, long bars);
void bars_describe(const Screen *screen, Text *out);
/* Goes to the start of the selected bar. */
void bars_visit(Screen *screen);
/* Goes to the last move that is no later. */
void bars_go_to_date(Screen *screen, double date);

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

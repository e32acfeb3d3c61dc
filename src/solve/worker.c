/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "solve/worker.h"

#include "base/file.h"
#include "base/portable.h"
#include "solve/ip/glpk.h"
#include "solve/strategy.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>

#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

enum { LISTEN_MILLISECONDS = 20, EXIT_OUT_OF_MEMORY = 3 };

typedef struct {
    int pipe;
    Scoreboard *scores;

} Channel;

static void send_report(Channel *channel, bool has_run, bool last)
{
    const Scoreboard *scores = channel->scores;
    ReportHead head;
    memset(&head, 0, sizeof head);
    head.standings = scores->now;
    head.stopped = scores->watch->stopped;
    head.last = last;
    memcpy(head.status, scores->watch->status, sizeof head.status);
    head.has_run = has_run;
    head.steps = has_run ? scores->run.steps.count : 0;
    head.firings = has_run ? scores->run.fired.count : 0;
    head.reason_length = scores->reason.length;
    if (!file_write_all(channel->pipe, &head, sizeof head) ||
        !file_write_all(channel->pipe, scores->run.steps.at, head.steps * sizeof(Step)) ||
        !file_write_all(channel->pipe, scores->run.fired.at, head.firings * sizeof(Id)) ||
        !file_write_all(channel->pipe, scores->reason.chars, head.reason_length))
        _exit(EXIT_FAILURE);
}

static void on_publish(Scoreboard *scores, bool new_run)
{
    send_report(scores->context, new_run, false);
}

static void on_progress(Watch *watch)
{
    Channel *channel = watch->context;
    if (channel->scores)
        send_report(channel, false, false);
}

static void die(bool out_of_memory)
{
    _exit(out_of_memory ? EXIT_OUT_OF_MEMORY : EXIT_FAILURE);
}

/* Runs before the parent's exit handlers and the flushing of its buffers, and so prevents both. */
static void die_on_exit(void)
{
    die(errno == ENOMEM);
}

static void detach_from(pid_t parent)
{
    for (int number = 1; number < NSIG; number++)
        signal(number, number == SIGINT || number == SIGQUIT ? SIG_IGN : SIG_DFL);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    atexit(die_on_exit);
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    if (getppid() != parent)
        die(false);
}

static _Noreturn void work(const Query *query, size_t bytes, int pipe)
{
    Channel channel = {.pipe = pipe};
    Watch watch = {
        .started = watch_clock(), .bytes = bytes, .show = on_progress, .context = &channel};
    glpk_prepare(bytes, die);
    Structure structure = structure_new(query, &watch);
    Scoreboard scores = strategy_scoreboard(query, &structure, &watch);
    scores.publish = on_publish;
    scores.context = &channel;
    channel.scores = &scores;
    strategy_solve(&scores, query->engine);
    send_report(&channel, false, true);
    _exit(EXIT_SUCCESS);
}

bool worker_start(Worker *worker, const Query *query, size_t bytes, Text *error)
{
    int ends[2];
    if (!portable_pipe(ends))
        return FAIL(error, "cannot start the solver: %s; close some files and try again",
                    strerror(errno));
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    pid_t parent = getpid();
    *worker = (Worker){.process = fork(), .pipe = ends[0]};
    if (worker->process == 0) {
        close(ends[0]);
        detach_from(parent);
        work(query, bytes, ends[1]);
    }
    int cause = errno;
    sigprocmask(SIG_SETMASK, &before, NULL);
    close(ends[1]);
    if (worker->process > 0)
        return true;
    close(ends[0]);
    return FAIL(error, "cannot start the solver: %s; end some programs and try again",
                strerror(cause));
}

static bool take_report(Worker *worker, Report *report)
{
    const char *next = text_string(&worker->received) + worker->consumed;
    size_t available = worker->received.length - worker->consumed;
    ReportHead head;
    if (available < sizeof head)
        return false;
    memcpy(&head, next, sizeof head);
    size_t step_bytes = head.steps * sizeof(Step), firing_bytes = head.firings * sizeof(Id),
           length = sizeof head + step_bytes + firing_bytes + head.reason_length;
    if (available < length)
        return false;
    report->head = head;
    next += sizeof head;
    if (head.has_run) {
        schedule_free(&report->run);
        report->run =
            (Schedule){{COPY(Step, next, head.steps), head.steps, head.steps},
                       {COPY(Id, next + step_bytes, head.firings), head.firings, head.firings},
                       {0}};
    }
    text_cut(&report->reason, 0);
    text_add_bytes(&report->reason, next + step_bytes + firing_bytes, head.reason_length);
    worker->consumed += length;
    return true;
}

WorkerEvent worker_listen(Worker *worker, Report *report)
{
    if (take_report(worker, report))
        return WORKER_REPORTED;
    if (worker->consumed) {
        memmove(worker->received.chars, worker->received.chars + worker->consumed,
                worker->received.length - worker->consumed);
        text_cut(&worker->received, worker->received.length - worker->consumed);
        worker->consumed = 0;
    }
    if (poll(&(struct pollfd){.fd = worker->pipe, .events = POLLIN}, 1, LISTEN_MILLISECONDS) <= 0)
        return WORKER_SILENT;
    char block[1 << 16];
    ssize_t got = read(worker->pipe, block, sizeof block);
    if (got <= 0)
        return got < 0 && errno == EINTR ? WORKER_SILENT : WORKER_GONE;
    text_add_bytes(&worker->received, block, (size_t)got);
    return take_report(worker, report) ? WORKER_REPORTED : WORKER_SILENT;
}

bool worker_finish(Worker *worker)
{
    int status = 0;
    kill(worker->process, SIGKILL);
    while (waitpid(worker->process, &status, 0) < 0 && errno == EINTR)
        continue;
    close(worker->pipe);
    text_free(&worker->received);
    return WIFEXITED(status) && WEXITSTATUS(status) == EXIT_OUT_OF_MEMORY;
}

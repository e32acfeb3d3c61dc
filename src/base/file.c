/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/file.h"

#include "base/limits.h"
#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LONGEST_LINK_CHAIN = 40 };

static const char *remedy(int cause)
{
    switch (cause) {
    case ENOSPC:
    case EDQUOT:
    case EFBIG: return "free some space, or choose another disk";
    case EACCES:
    case EPERM:
    case EROFS: return "change the permissions, or choose another path";
    case EISDIR: return "name a file in it";
    default: return "check the path";
    }
}

bool file_read(const char *path, Text *bytes, Text *error)
{
    const size_t largest = (size_t)LIMIT_FILE_MEGABYTES << 20;
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    ssize_t got = descriptor < 0 ? -1 : 1;
    char block[1 << 16];
    text_set(bytes, "");
    while (got > 0 && bytes->length <= largest) {
        got = read(descriptor, block, sizeof block);
        if (got > 0)
            text_add_bytes(bytes, block, (size_t)got);
    }
    int cause = errno;
    if (descriptor >= 0)
        close(descriptor);
    if (got < 0)
        return FAIL(error, "%s: cannot read it: %s; %s", path, strerror(cause), remedy(cause));
    if (got > 0)
        return FAIL(error, "%s:1:1: the file is larger than the limit of %d MB; split the model",
                    path, LIMIT_FILE_MEGABYTES);
    return true;
}

bool file_write_all(int descriptor, const void *bytes, size_t length)
{
    for (const char *next = bytes; length > 0;) {
        ssize_t written = write(descriptor, next, length);
        if (written < 0 && errno != EINTR)
            return false;
        if (written > 0) {
            next += written;
            length -= (size_t)written;
        }
    }
    return true;
}

/* Unlike realpath(), this also follows a link whose target does not exist yet. */
static void follow_links(Text *path)
{
    char target[PATH_MAX];
    for (int i = 0; i < LONGEST_LINK_CHAIN; i++) {
        ssize_t length = readlink(path->chars, target, sizeof target);
        if (length <= 0)
            return;
        text_cut(path, target[0] == '/' ? 0 : (size_t)(file_base_name(path->chars) - path->chars));
        text_add_bytes(path, target, (size_t)length);
    }
}

static bool copy_access(int descriptor, const struct stat *old)
{
    if (!old) {
        mode_t mask = umask(0);
        umask(mask);
        return fchmod(descriptor, 0666 & ~mask) == 0 || errno == EPERM;
    }
    /* Only root can give a file away, and some file systems have no modes. */
    if (fchown(descriptor, old->st_uid, old->st_gid) != 0 &&
        fchown(descriptor, (uid_t)-1, old->st_gid) != 0 && errno != EPERM && errno != EINVAL)
        return false;
    return fchmod(descriptor, old->st_mode & 07777) == 0 || errno == EPERM;
}

/* These return 0 or an errno. */
static int write_and_close(int descriptor, const Text *bytes, bool durable)
{
    if (descriptor < 0)
        return errno;
    bool written = file_write_all(descriptor, bytes->chars, bytes->length) &&
                   (!durable || fsync(descriptor) == 0);
    int cause = written ? 0 : errno;
    return close(descriptor) != 0 && !cause ? errno : cause;
}

static int write_beside(const char *path, const Text *bytes, const struct stat *old)
{
    Text temporary = {0};
    text_printf(&temporary, "%.*s.firestep-XXXXXX", (int)(file_base_name(path) - path), path);
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    int descriptor = mkostemp(temporary.chars, O_CLOEXEC), cause = 0;
    if (descriptor >= 0 && !copy_access(descriptor, old)) {
        cause = errno;
        close(descriptor);
    } else {
        cause = write_and_close(descriptor, bytes, true);
    }
    if (!cause && rename(temporary.chars, path) != 0)
        cause = errno;
    if (cause && descriptor >= 0)
        unlink(temporary.chars);
    sigprocmask(SIG_SETMASK, &before, NULL);
    text_free(&temporary);
    return cause;
}

bool file_replace(const char *path, const Text *bytes, Text *error)
{
    Text target = {0};
    text_add(&target, path);
    follow_links(&target);
    struct stat old;
    int cause = 0;
    if (stat(path, &old) != 0)
        cause = errno == ENOENT ? write_beside(target.chars, bytes, NULL) : errno;
    else if (!S_ISREG(old.st_mode))
        cause = write_and_close(open(path, O_WRONLY | O_CLOEXEC), bytes, false);
    else if (access(path, W_OK) != 0)
        cause = errno;
    else
        cause = write_beside(target.chars, bytes, &old);
    text_free(&target);
    return !cause || FAIL(error, "%s: cannot write it: %s; nothing was changed; %s", path,
                          strerror(cause), remedy(cause));
}

bool file_exists(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

bool file_same(const char *a, const char *b)
{
    struct stat first, second;
    if (stat(a, &first) != 0 || stat(b, &second) != 0)
        return string_is(a, b);
    return first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

const char *file_base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

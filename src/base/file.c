/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/file.h"

#include "base/limits.h"
#include "base/memory.h"
#include "base/portable.h"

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

/* The descriptor that the path names, or -1. */
static int descriptor_named(const char *path)
{
    static const char *const STREAMS[] = {"/dev/stdin", "/dev/stdout", "/dev/stderr"},
                             *const FOLDERS[] = {"/dev/fd/", "/proc/self/fd/"};
    for (int i = 0; i < (int)COUNT_OF(STREAMS); i++)
        if (string_is(path, STREAMS[i]))
            return i;
    for (size_t i = 0; i < COUNT_OF(FOLDERS); i++) {
        char *end = NULL;
        long number =
            string_starts(path, FOLDERS[i]) ? strtol(path + strlen(FOLDERS[i]), &end, 10) : -1;
        if (number >= 0 && number <= INT_MAX && !*end && end > path + strlen(FOLDERS[i]))
            return (int)number;
    }
    return -1;
}

/* Unlike realpath(), this also follows a link whose target does not exist yet. It stops at a name
 * for a descriptor. */
static void follow_links(Text *path)
{
    char target[PATH_MAX];
    for (int i = 0; i < LONGEST_LINK_CHAIN && descriptor_named(path->chars) < 0; i++) {
        ssize_t length = readlink(path->chars, target, sizeof target);
        if (length <= 0)
            return;
        text_cut(path, target[0] == '/' ? 0 : (size_t)(file_base_name(path->chars) - path->chars));
        text_add_bytes(path, target, (size_t)length);
    }
}

/* Whether the new file has become the old one's equal in all but its bytes. */
static bool copy_access(int descriptor, const char *path, const struct stat *old)
{
    struct stat new;
    return old->st_nlink == 1 && fstat(descriptor, &new) == 0 &&
           ((new.st_uid == old->st_uid &&new.st_gid == old->st_gid) ||
            fchown(descriptor, old->st_uid, old->st_gid) == 0) &&
           portable_copy_attributes(path, descriptor) &&
           fchmod(descriptor, old->st_mode & 07777) == 0;
}

/* A file that is really new gets what the umask and the folder's defaults give it. */
static int create_beside(const char *path, bool replaces, Text *temporary)
{
    const int most_tries = 100;
    int descriptor = -1;
    errno = EEXIST;
    for (int i = 0; descriptor < 0 && errno == EEXIST && i < most_tries; i++) {
        text_cut(temporary, 0);
        text_printf(temporary, "%.*s.firestep-%ld-%d", (int)(file_base_name(path) - path), path,
                    (long)getpid(), i);
        descriptor =
            open(temporary->chars, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, replaces ? 0600 : 0666);
    }
    return descriptor;
}

/* Without this, a crash could bring back the old name. Some systems cannot do it. */
static void sync_folder(const char *path)
{
    Text folder = {0};
    text_printf(&folder, "%.*s.", (int)(file_base_name(path) - path), path);
    int descriptor = open(folder.chars, O_RDONLY | O_CLOEXEC);
    if (descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
    text_free(&folder);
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

/* What must grow is written first, so that a full disk leaves the old bytes as they were. */
static int overwrite(const char *path, const Text *bytes, const struct stat *old)
{
    int descriptor = open(path, O_WRONLY | O_CLOEXEC);
    size_t shared = MIN((size_t)old->st_size, bytes->length);
    if (descriptor < 0)
        return errno;
    bool grown = lseek(descriptor, (off_t)shared, SEEK_SET) >= 0 &&
                 file_write_all(descriptor, text_string(bytes) + shared, bytes->length - shared);
    bool written = grown && lseek(descriptor, 0, SEEK_SET) == 0 &&
                   file_write_all(descriptor, bytes->chars, shared) &&
                   ftruncate(descriptor, (off_t)bytes->length) == 0 && fsync(descriptor) == 0;
    int cause = written ? 0 : errno;
    if (!grown && ftruncate(descriptor, old->st_size) != 0)
        cause = errno;
    close(descriptor);
    return cause;
}

static int write_beside(const char *path, const Text *bytes, const struct stat *old)
{
    Text temporary = {0};
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    int descriptor = create_beside(path, old != NULL, &temporary);
    bool in_place = descriptor >= 0 && old && !copy_access(descriptor, path, old);
    int cause = write_and_close(descriptor, bytes, true);
    if (!cause)
        cause = in_place                             ? overwrite(path, bytes, old)
                : rename(temporary.chars, path) != 0 ? errno
                                                     : 0;
    if (descriptor >= 0 && (cause || in_place))
        unlink(temporary.chars);
    if (!cause)
        sync_folder(path);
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
    if (descriptor_named(target.chars) >= 0)
        cause =
            file_write_all(descriptor_named(target.chars), bytes->chars, bytes->length) ? 0 : errno;
    else if (stat(path, &old) != 0)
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

bool file_is_stream(const char *path)
{
    Text target = {0};
    struct stat status;
    text_add(&target, path);
    follow_links(&target);
    bool stream =
        descriptor_named(target.chars) >= 0 ||
        (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
    text_free(&target);
    return stream;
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

void file_write_as_pattern(const char *path, Text *pattern)
{
    for (const char *c = path; *c; c++)
        text_printf(pattern, "%s%c", strchr("*?[\\", *c) ? "\\" : "", *c);
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/portable.h"

#include "config.h"

#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdint.h>
#include <sys/select.h>
#include <unistd.h>
#if defined(__linux__) && defined(HAVE_SYS_XATTR_H)
#include <sys/xattr.h>
#endif

bool portable_pipe(int ends[2])
{
#ifdef HAVE_PIPE2
    return pipe2(ends, O_CLOEXEC) == 0;
#else
    if (pipe(ends) != 0)
        return false;
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    return true;
#endif
}

bool portable_wait(int descriptor, const sigset_t *mask)
{
#ifdef HAVE_PPOLL
    return ppoll(&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1, NULL, mask) > 0;
#else
    fd_set readable;
    FD_ZERO(&readable);
    FD_SET(descriptor, &readable);
    return pselect(descriptor + 1, &readable, NULL, NULL, NULL, mask) > 0;
#endif
}

void *portable_resize(void *block, size_t count, size_t size)
{
#ifdef HAVE_REALLOCARRAY
    return reallocarray(block, count, size);
#else
    return size && count > SIZE_MAX / size ? NULL : realloc(block, count * size);
#endif
}

int portable_compare_numbered(const char *a, const char *b)
{
#ifdef HAVE_STRVERSCMP
    return strverscmp(a, b);
#else
    for (; *a && *b; a++, b++) {
        size_t first = strspn(a, "0123456789"), second = strspn(b, "0123456789");
        if (first && second && first != second)
            return ORDER(first, second);
        if (*a != *b)
            break;
    }
    return ORDER((unsigned char)*a, (unsigned char)*b);
#endif
}

#if defined(__linux__) && defined(HAVE_SYS_XATTR_H)
bool portable_copy_attributes(const char *from, int to)
{
    enum { LARGEST = 1 << 16 };
    char *names = NEW(char, LARGEST), *value = NEW(char, LARGEST);
    /* A new file inherits the folder's default list, which the old one may have lost. */
    bool copied =
        fremovexattr(to, "system.posix_acl_access") == 0 || errno == ENODATA || errno == ENOTSUP;
    ssize_t length = listxattr(from, names, LARGEST);
    copied &= length >= 0 || errno == ENOTSUP;
    for (const char *name = names; copied && name < names + MAX(length, 0);
         name += strlen(name) + 1) {
        ssize_t size = getxattr(from, name, value, LARGEST);
        copied = size >= 0 && fsetxattr(to, name, value, (size_t)size, 0) == 0;
    }
    free(names);
    free(value);
    return copied;
}
#else
bool portable_copy_attributes(const char *from, int to)
{
    (void)from, (void)to;
    return false;
}
#endif

AC_INIT([firestep], [0.2.0])
AC_CONFIG_SRCDIR([src/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
AC_PATH_PROG([PYTHON], [python3], [python3])

dnl FIRESTEP_LIBRARY(header, library, function, Debian package)
AC_DEFUN([FIRESTEP_LIBRARY], [
  AC_CHECK_HEADER([$1], [], [AC_MSG_ERROR([$1 is missing: install $4])], [#include <stdio.h>])
  AC_SEARCH_LIBS([$3], [$2], [], [AC_MSG_ERROR([lib$2 is missing: install $4])])])
AC_SEARCH_LIBS([floor], [m])
AC_SEARCH_LIBS([pthread_create], [pthread])
AC_SEARCH_LIBS([iconv_open], [iconv])
AC_CHECK_FUNCS([pipe2 ppoll reallocarray strverscmp])
AC_CHECK_HEADERS([sys/xattr.h])
FIRESTEP_LIBRARY([glpk.h], [glpk], [glp_intopt], [libglpk-dev])
FIRESTEP_LIBRARY([readline/readline.h], [readline], [rl_check_signals], [libreadline-dev])
FIRESTEP_LIBRARY([unistr.h], [unistring], [u8_check], [libunistring-dev])
FIRESTEP_LIBRARY([gmp.h], [gmp], [__gmpz_init], [libgmp-dev])
FIRESTEP_LIBRARY([ppl_c.h], [ppl_c], [ppl_initialize], [libppl-dev])
PKG_CHECK_MODULES([CURSES], [ncursesw])
PKG_CHECK_MODULES([XML], [libxml-2.0])
PKG_CHECK_MODULES([CMOCKA], [cmocka], [],
  [AC_MSG_WARN([cmocka is missing: make check needs libcmocka-dev])])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
WARNINGS="-Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes"
WARNINGS="$WARNINGS -Wwrite-strings -Wcast-qual -Wformat=2 -Wundef -Wvla"
AS_IF([test "$enable_werror" = yes], [WARNINGS="$WARNINGS -Werror"])
AC_SUBST([WARNINGS])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/include -DEXAMPLES_DIR='"$(netsdir)"' \
	$(CURSES_CFLAGS) $(XML_CFLAGS)
AM_CFLAGS = -std=c11 $(WARNINGS)
ARFLAGS = cr
LDADD = libfirestep.a $(CURSES_LIBS) $(XML_LIBS)

bin_PROGRAMS = firestep
firestep_SOURCES = src/main.c
noinst_LIBRARIES = libfirestep.a
include src/sources.am

netsdir = $(pkgdatadir)/nets

include tests/tests.am

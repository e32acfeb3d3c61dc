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
dist_nets_DATA = \
	nets/deadlock.net nets/deadlock.fs \
	nets/deliveries.net nets/deliveries.fs \
	nets/fischer.net nets/fischer.fs \
	nets/handshake.net nets/handshake.fs \
	nets/oven.net nets/oven.fs \
	nets/preemption.net nets/preemption.fs \
	nets/project.net nets/project.fs \
	nets/shortcut.net nets/shortcut.fs \
	nets/watchdog.net nets/watchdog.fs \
	nets/workshop.net nets/workshop.fs

dist_man_MANS = man/firestep.1 man/firestep-net.5 man/firestep-semantics.7 man/firestep-tutorial.7

completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = src/firestep.bash

EXTRA_DIST = bootstrap

# The installed program must find the installed examples, and solve one.
installcheck-local:
	cd / && '$(DESTDIR)$(bindir)/firestep' workshop -c 'reach; expect duration 9'

include tests/tests.am

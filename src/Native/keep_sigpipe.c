/*
 * The .NET runtime starts by ignoring SIGPIPE, which is the host's to decide. The linker sends the runtime's calls of
 * signal() here.
 */
#include <signal.h>

typedef void (*handler)(int);

handler __real_signal(int number, handler action);

handler __wrap_signal(int number, handler action)
{
    return number == SIGPIPE ? SIG_DFL : __real_signal(number, action);
}

/* A student's compiler for Windows, which misbehaves in the way that its first argument names. */
#include <process.h>
#include <stdio.h>
#include <string.h>
#include <windows.h>

/* The exit code of a process that used a bad pointer. */
#define ACCESS_VIOLATION 0xC0000005u

/* Makes a file grow for a minute, so that a test can tell whether this process is alive. */
static void tick(const char *name) {
    for (int count = 0; count < 600; count++) {
        FILE *file = fopen(name, "a");
        if (file != NULL) {
            fputc('.', file);
            fclose(file);
        }
        Sleep(100);
    }
}

int main(int count, char **arguments) {
    const char *how = count > 1 ? arguments[1] : "";
    if (strcmp(how, "crash") == 0) {
        ExitProcess(ACCESS_VIOLATION);
    } else if (strcmp(how, "tick") == 0 && count > 2) {
        tick(arguments[2]);
    } else if (strcmp(how, "hang") == 0 && count > 2) {
        _spawnl(_P_WAIT, arguments[0], "student", "tick", arguments[2], NULL);
    }
    return 1;
}

/* A program with no GMP of its own. `loader PLUG-IN ARGUMENT...` runs a plug-in that has one, as an interpreter does. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>

int main(int count, char **arguments) {
    if (count == 1) return printf("%s\n", dlerror() || dlsym(RTLD_DEFAULT, "__gmpz_init") ? "changed" : "alone") < 0;
    void *plug_in = dlopen(arguments[1], RTLD_LAZY | RTLD_LOCAL);
    if (!plug_in) return fprintf(stderr, "%s\n", dlerror()), 1;
    int (*run)(int, char **) = dlsym(plug_in, "main");
    return run(count - 1, arguments + 1);
}

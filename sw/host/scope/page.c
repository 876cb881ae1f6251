#include "sw/host/scope/page.h"

#include <string.h>

#include "sw/host/count.h"

/* The assembler reads the file. sw/host/scope.mk makes this object depend on them all. */
#define EMBED(symbol, file)                                                                        \
    __asm__(".pushsection .rodata\n.global " #symbol "\n" #symbol ":\n"                            \
            ".incbin \"sw/host/scope/page/" file "\"\n.byte 0\n.popsection");                      \
    extern const char(symbol)[]

EMBED(page_index, "index.html");
EMBED(page_style, "style.css");
EMBED(page_main, "main.js");
EMBED(page_chart, "chart.js");
EMBED(page_controls, "controls.js");
EMBED(page_elements, "elements.js");
EMBED(page_plots, "plots.js");
EMBED(page_readout, "readout.js");
EMBED(page_signal, "signal.js");

static const char SCRIPT[] = "text/javascript; charset=utf-8";

static const struct page_file files[] = {
    {"/", "text/html; charset=utf-8", page_index},
    {"/style.css", "text/css; charset=utf-8", page_style},
    {"/main.js", SCRIPT, page_main},
    {"/chart.js", SCRIPT, page_chart},
    {"/controls.js", SCRIPT, page_controls},
    {"/elements.js", SCRIPT, page_elements},
    {"/plots.js", SCRIPT, page_plots},
    {"/readout.js", SCRIPT, page_readout},
    {"/signal.js", SCRIPT, page_signal},
};

const struct page_file *page_file_at(const char *path) {
    for (size_t i = 0; i < COUNT(files); i++) {
        if (strcmp(files[i].path, path) == 0) {
            return &files[i];
        }
    }
    return NULL;
}

/* Saving the library's text in a file, which appears whole or not at all. */
#pragma once

/* Links are written through, a file that is replaced keeps its permissions, and a stream such as
 * /dev/stdout is written directly. Prints why it cannot write. Returns an exit status. */
int save_text(const char *path, const char *text);

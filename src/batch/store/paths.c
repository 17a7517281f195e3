#include "batch/store/paths.h"

#include "base/file.h"
#include "base/text.h"

#include <dirent.h>
#include <unistd.h>

path_text path_format(const char *format, ...) {
    path_text path;
    va_list arguments;
    va_start(arguments, format);
    if (format_va(path.text, sizeof path.text, format, arguments) >= PATH_ROOM)
        path.text[0] = '\0'; /* fails to open, where a cut-off path might name another file */
    va_end(arguments);
    return path;
}

void remove_partial_files(const char *folder) {
    DIR *entries = opendir(folder);
    for (const struct dirent *entry; entries && (entry = readdir(entries));)
        if (entry->d_name[0] == '.' && text_ends_with(entry->d_name, PARTIAL_SUFFIX))
            unlinkat(dirfd(entries), entry->d_name, 0);
    if (entries)
        closedir(entries);
}

#include "batch/store/checksum.h"

#include "base/maths.h"

#include <stdio.h>
#include <string.h>

void checksum_add(checksum *sums, const void *bytes, size_t length) {
    checksum so_far = *sums;
    for (size_t done = 0; done < length; done += 8) {
        uint64_t word = 0;
        if (length - done >= 8)
            memcpy(&word, (const char *)bytes + done, 8);
        else
            memcpy(&word, (const char *)bytes + done, length - done);
        so_far.b += so_far.a += word + 1;
    }
    *sums = so_far;
}

bool checksum_of_file(const char *path, size_t length, checksum *sums) {
    FILE *file = fopen(path, "rbe");
    if (!file)
        return false;
    *sums = (checksum){0, 0};
    char bytes[32768];
    for (size_t part; (part = min_size(length, sizeof bytes)) && fread(bytes, part, 1, file) == 1;
         length -= part)
        checksum_add(sums, bytes, part);
    (void)fclose(file);
    return length == 0;
}

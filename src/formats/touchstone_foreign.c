/* Recognising the formats that are mistaken for Touchstone. */
#include "formats/touchstone_file.h"

#include "base/text.h"

const char *touchstone_foreign_format(const char *start) {
    static const char *const formats[][2] = {
        {"CITIFILE", "a CITIfile"},
        {"BEGIN CH", "an analyser's CSV file"},
        {"BEGIN ", "an MDIF file"},
        {"VAR ", "an MDIF file"},
        {"freq", "a table with column headings"},
        {"\"freq", "a table with column headings"},
        {"[IBIS", "an IBIS model"},
        {".subckt", "a SPICE netlist"},
        {".model", "a SPICE model"},
        {"*", "a SPICE netlist or a W-element file"},
        {"<", "an XML or HTML file"},
        {"{", "a JSON file"},
        {"version https://git-lfs", "a Git LFS pointer to a file that was not fetched"},
        {"MATLAB ", "a MATLAB file"},
        {"%PDF", "a PDF document"},
        {"PK\x03\x04", "a zip archive or a spreadsheet"},
    };
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (text_after(start, formats[i][0]))
            return formats[i][1];
    return NULL;
}

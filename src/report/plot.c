#include "report/plot.h"

#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

#define DEEPEST_VIEW 110.0 /* dB below the strongest crosstalk; the nulls may leave the plot */

enum { LONGEST_TITLE = 44 };

/* gnuplot expands backquotes and @macros before it reads escapes, so all but plain characters go in
 * as octal. It copies a title into its SVG unescaped, so markup characters become their wide forms.
 */
static void add_title(plot *figure, const char *title) {
    buffer line = {0};
    text_add_line(&line, title);
    buffer *out = &figure->curves;
    buffer_puts(out, " title \"");
    size_t shown = 0;
    for (const char *at = buffer_text(&line); *at; at++) {
        shown += ((unsigned char)*at & 0xC0) != 0x80;
        if (shown > LONGEST_TITLE) {
            buffer_puts(out, "…");
            break;
        }
        if (strchr("<>&\\", *at))
            buffer_puts(out, *at == '<' ? "＜" : *at == '>' ? "＞" : *at == '&' ? "＆" : "＼");
        else if (text_letter(*at) || text_digit(*at) || strchr(" .,:()-+=%/", *at) ||
                 (unsigned char)*at >= 0x80)
            buffer_putc(out, *at);
        else
            buffer_printf(out, "\\%03o", *at);
    }
    buffer_putc(out, '"');
    figure->longest_title = max_size(figure->longest_title, shown);
    out->failed |= line.failed;
    buffer_free(&line);
}

static void keep_in_view(plot *figure, double y) {
    figure->least = figure->ranged ? fmin(figure->least, y) : y;
    figure->most = figure->ranged ? fmax(figure->most, y) : y;
    figure->ranged = true;
}

static double axis_unit(const plot *figure) {
    return figure->of_length ? 1 : 1e6;
}

static void start_curve(plot *figure) {
    buffer_printf(&figure->data, "$curve%d << EOD\n", ++figure->count);
    buffer_printf(&figure->curves, "%s$curve%d ", figure->count > 1 ? ", \\\n     " : "plot ",
                  figure->count);
}

void plot_line(plot *figure, const polyline *line, line_style style, const char *title) {
    if (!line->count)
        return;
    start_curve(figure);
    for (size_t i = 0; i < line->count; i++) {
        if (isnan(line->y[i])) {
            buffer_putc(&figure->data, '\n');
            continue;
        }
        buffer_printf(&figure->data, "%.7g %.3f\n", line->f[i] / axis_unit(figure), line->y[i]);
        if (!style.guide)
            keep_in_view(figure, line->y[i]);
    }
    buffer_puts(&figure->data, "EOD\n");
    buffer_printf(&figure->curves, "with %s lc '%s' lw %g dt %d",
                  line->count < 12 && style.dash == 1 ? "linespoints pt 7 ps 0.5" : "lines",
                  style.colour, style.width, style.dash);
    add_title(figure, title);
}

void plot_band(plot *figure, const trace *one, const trace *other, const char *title) {
    bool started = false;
    for (size_t bin = 0; bin < TRACE_BINS; bin++) {
        const trace_bin *a = &one->bins[bin], *b = &other->bins[bin];
        if (!a->used || !b->used)
            continue;
        if (!started)
            start_curve(figure);
        started = true;
        const double least = fmin(a->y[0], b->y[0]), most = fmax(a->y[1], b->y[1]);
        buffer_printf(&figure->data, "%.7g %.3f %.3f\n", (a->f[0] + a->f[1]) / 2e6, least, most);
        keep_in_view(figure, least);
        keep_in_view(figure, fmin(most, least + DEEPEST_VIEW / 3));
    }
    if (!started)
        return;
    buffer_puts(&figure->data, "EOD\n");
    buffer_puts(&figure->curves, "using 1:2:3 with filledcurves fc '#cfe5f5' fs solid noborder");
    add_title(figure, title);
}

plotted plotted_loss(twl_loss loss) {
    return (plotted){loss_key(loss), loss_title(loss), loss_unit(loss), !loss_is_time(loss),
                     !larger_is_worse(loss) && loss != TWL_FEXT};
}

void plot_script(plot *figure, plotted what, const frequency_axis *axis, buffer *script) {
    const int columns = figure->longest_title > 30   ? 1
                        : figure->longest_title > 17 ? 2
                                                     : 3,
              rows = (figure->count + columns - 1) / columns;
    const double most =
        what.has_nulls ? fmin(figure->most, figure->least + DEEPEST_VIEW) : figure->most;
    const double pad = fmax(0.04 * (most - figure->least), 0.01),
                 widen = axis->highest > axis->lowest ? 0 : fmax(1, 0.1 * axis->highest);
    buffer_printf(script, "# Prints SVG: gnuplot %s.gp > %s.svg\nset encoding utf8\n", what.key,
                  what.key);
    buffer_printf(
        script,
        "set terminal svg size 600,%d dynamic noenhanced font 'sans-serif,13' background 'white'\n",
        370 + 20 * rows);
    buffer_printf(script,
                  "set grid xtics mxtics ytics lt 1 lc '#d9d9d9', lt 1 lc '#f0f0f0'\nset border lc "
                  "'#666666'\nset tics textcolor 'black' scale 0.6\n"
                  "set key below maxrows %d reverse Left samplen 2.5 height 0.5\nset xlabel '%s' "
                  "offset 0,0.8\nset ylabel '%s (%s)'\nset rmargin 3\n",
                  rows, figure->of_length ? "Length (m)" : "Frequency (MHz)", what.title,
                  what.unit);
    const double least = figure->least >= 0 ? fmax(0, figure->least - pad) : figure->least - pad;
    const bool upwards = !what.downwards;
    buffer_printf(script, "%sset format x '%%g'\nset xrange [%.9g:%.9g]\nset yrange [%.9g:%.9g]\n",
                  axis->logarithmic ? "set logscale x\n" : "",
                  (axis->lowest - widen) / axis_unit(figure),
                  (axis->highest + widen) / axis_unit(figure), upwards ? least : most + pad,
                  upwards ? most + pad : least);
    buffer_printf(script, "%s%s\n", buffer_text(&figure->data), buffer_text(&figure->curves));
    script->failed |= figure->data.failed || figure->curves.failed;
    buffer_free(&figure->data);
    buffer_free(&figure->curves);
}

static bool start_gnuplot(int channel, pid_t *child) {
    posix_spawn_file_actions_t actions;
    if (posix_spawn_file_actions_init(&actions) != 0)
        return false;
    char *const words[] = {"gnuplot", "--default-settings", NULL};
    const bool started =
        posix_spawn_file_actions_adddup2(&actions, channel, STDIN_FILENO) == 0 &&
        posix_spawn_file_actions_adddup2(&actions, channel, STDOUT_FILENO) == 0 &&
        posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0) == 0 &&
        posix_spawnp(child, words[0], &actions, NULL, words, environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    return started;
}

/* A script ends with its one plot, so gnuplot has read all of it before it has much to say. */
static void send_script(int channel, const char *script, size_t length) {
    for (size_t done = 0; done < length;) {
        const ssize_t sent = send(channel, script + done, length - done, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR)
            break;
        done += sent > 0 ? (size_t)sent : 0;
    }
    shutdown(channel, SHUT_WR);
}

bool gnuplot_draw(const char *script, size_t length, buffer *svg) {
    int ends[2]; /* close-on-exec from the start, or another thread's child would hold them open */
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return false;
    pid_t child = 0;
    const bool started = start_gnuplot(ends[1], &child);
    close(ends[1]);
    if (started)
        send_script(ends[0], script, length);
    char bytes[16384];
    for (ssize_t got; started && ((got = read(ends[0], bytes, sizeof bytes)) > 0 ||
                                  (got < 0 && errno == EINTR));)
        buffer_add(svg, bytes, got > 0 ? (size_t)got : 0);
    close(ends[0]);
    int status = 0;
    while (started && waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    return started && status == 0 && strstr(buffer_text(svg), "</svg>");
}

bool gnuplot_works(void) {
    static const char script[] = "set terminal svg\nplot x\n";
    buffer svg = {0};
    const bool works = gnuplot_draw(script, strlen(script), &svg);
    buffer_free(&svg);
    return works;
}

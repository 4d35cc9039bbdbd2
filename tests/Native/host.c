/*
 * Tests libplume.so from a program that it lives in: host CASE_WITH_A_MESH.toml, in an empty folder. Prints nothing if
 * all is well.
 */
#define _GNU_SOURCE
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <plume.h>

#define EXPECT(truth) \
    ((truth) ? (void)0 : \
        (fprintf(stderr, "host.c:%d: not so: %s\n%s\n", __LINE__, #truth, plume_last_error()), exit(1)))
#define OK(call) EXPECT((call) == PLUME_OK)
#define FAILS(call, code, words) EXPECT((call) == PLUME_ERROR_##code && strstr(plume_last_error(), words))
#define SETTINGS(...) ((const char *[]){ __VA_ARGS__, NULL })

static const char cavity[] =
    "physics = { rayleigh = 1e4, prandtl = 0.71 }\nmesh.cells = [8, 8]\n"
    "boundary.left.temperature = 1\nboundary.right.temperature = 0\n";

static plume_simulator create(const char *setting, const plume_options *options)
{
    plume_simulator simulator;
    OK(plume_create(cavity, NULL, SETTINGS(setting), options, &simulator));
    return simulator;
}

static double heat_flow(plume_simulator simulator)
{
    plume_output output;
    double value;
    OK(plume_get_output(simulator, "boundaries.left.heat_flow", &output));
    OK(plume_read_output(simulator, output, &value));
    return value;
}

static void bad_input_is_refused(void)
{
    plume_simulator simulator = 7;
    FAILS(plume_create("[physics", NULL, NULL, NULL, &simulator), CASE, "case:1");
    FAILS(plume_create("title = '\xff'", NULL, NULL, NULL, &simulator), ARGUMENT, "UTF-8");
    FAILS(plume_create(cavity, NULL, SETTINGS("physics.raleigh=1"), NULL, &simulator), CASE, "rayleigh");
    FAILS(plume_create(cavity, NULL, SETTINGS("mesh"), NULL, &simulator), ARGUMENT, "KEY=VALUE");
    FAILS(plume_create_from_file("fehlt-\xc3\xa4.toml", NULL, NULL, &simulator), CASE, "fehlt-\xc3\xa4.toml");
    FAILS(plume_create(cavity, NULL, NULL, &(plume_options){ .threads = 1 }, &simulator), ARGUMENT, "sizeof");
    FAILS(plume_create(cavity, NULL, NULL, &(plume_options){ .size = sizeof(plume_options), .threads = -1 },
          &simulator), ARGUMENT, "-1");
    EXPECT(simulator == 7);

    plume_simulator steady = create(NULL, NULL), other = create(NULL, NULL);
    plume_input prandtl, again;
    const double *values;
    size_t length;
    double value;
    FAILS(plume_get_input(steady, "physics.prandl", &prandtl), CASE, "physics.prandtl");
    OK(plume_get_input(steady, "physics.prandtl", &prandtl));
    OK(plume_get_input(steady, "physics.prandtl", &again));
    EXPECT(again == prandtl);
    FAILS(plume_set(other, prandtl, 1), HANDLE, "input");
    FAILS(plume_read_output(steady, prandtl, &value), HANDLE, "output");
    FAILS(plume_set(steady, prandtl, NAN), ARGUMENT, "finite");
    FAILS(plume_set(steady, prandtl, -1), CASE, "prandtl");
    OK(plume_read_input(steady, prandtl, &value));
    EXPECT(value == 0.71);
    FAILS(plume_step(steady, NULL), STATE, "steady");
    FAILS(plume_read_field(steady, PLUME_FIELD_PRESSURE, &values, &length), STATE, "solved");
    FAILS(plume_read_field(steady, -1, &values, &length), ARGUMENT, "field");
    FAILS(plume_read_field(steady, 5, &values, &length), ARGUMENT, "field");
    FAILS(plume_restore(steady, (const uint8_t *)"nonsense", 8), CHECKPOINT, "saved state");
    FAILS(plume_restore(steady, (const uint8_t *)"", SIZE_MAX), ARGUMENT, "length");
    OK(plume_destroy(steady));
    OK(plume_destroy(other));
}

static void later_headers_work(void)
{
    struct { plume_options known; int64_t added; } options = { .known.size = sizeof options };
    struct { plume_step_result known; int64_t added; } result = { .known.size = sizeof result, .added = 5 };
    plume_simulator simulator = create("time.step=1e-3", &options.known);
    FAILS(plume_step(simulator, &(plume_step_result){ 0 }), ARGUMENT, "sizeof");
    OK(plume_step(simulator, &result.known));
    int64_t steps;
    OK(plume_get_steps(simulator, &steps));
    EXPECT(steps == 1 && result.known.converged == 1 && result.known.size == sizeof result && result.added == 0);
    OK(plume_destroy(simulator));
    options.added = 1;
    FAILS(plume_create(cavity, NULL, NULL, &options.known, &simulator), ARGUMENT, "later");
}

static void a_bounded_step_reports_its_residual(void)
{
    plume_simulator simulator = create("time.step=0.01",
        &(plume_options){ .size = sizeof(plume_options), .max_iterations = 1 });
    plume_step_result result = { .size = sizeof result };
    OK(plume_step_to(simulator, 0.1, &result));
    EXPECT(!result.converged && result.residual > 0 && result.iterations > 0);
    OK(plume_destroy(simulator));
}

static void lent_memory_stays(void)
{
    plume_simulator simulator = create("physics.rayleigh=0", NULL);
    const double *points, *temperature;
    const char *const *names;
    size_t coordinates, count, inputs;
    OK(plume_solve(simulator, NULL));
    OK(plume_get_points(simulator, &points, &coordinates));
    OK(plume_read_field(simulator, PLUME_FIELD_TEMPERATURE, &temperature, &count));
    OK(plume_get_input_names(simulator, &names, &inputs));
    /* This much garbage makes the collector run. */
    for (int i = 0; i < 500; i++)
        OK(plume_destroy(create(NULL, NULL)));
    EXPECT(count == 17 * 17 && coordinates == 3 * count && inputs >= 3);
    for (size_t i = 0; i < count; i++)
        EXPECT(fabs(temperature[i] - (1 - points[3 * i])) < 1e-8);
    for (size_t i = 0; i < inputs; i++)
        OK(plume_get_input(simulator, names[i], &(plume_input){ 0 }));
    OK(plume_destroy(simulator));
}

static void a_restored_state_goes_on_alike(void)
{
    plume_simulator first = create("time.step=1e-3", NULL), second = create("time.step=1e-3", NULL);
    const uint8_t *bytes;
    size_t length;
    OK(plume_step_to(first, 0.005, NULL));
    OK(plume_save(first, &bytes, &length));
    OK(plume_step_to(first, 0.01, NULL));
    FAILS(plume_restore(second, bytes, length - 1), CHECKPOINT, "saved state");
    OK(plume_restore(second, bytes, length));
    double time;
    OK(plume_get_time(second, &time));
    OK(plume_step_to(second, 0.01, NULL));
    /* The factorisation is not saved, so the runs agree to the linear solver's tolerance and not to the bit. */
    EXPECT(fabs(time - 0.005) < 1e-15 && fabs(heat_flow(first) - heat_flow(second)) < 1e-8);
    OK(plume_destroy(first));
    OK(plume_destroy(second));
}

static void count_message(const char *message, void *count) { *(int *)count += strstr(message, "take t = 0") != NULL; }

static void failures_files_and_warnings(const char *case_with_mesh)
{
    int warnings = 0;
    plume_options options = { .size = sizeof options, .threads = 2, .on_warning = count_message, .context = &warnings };
    plume_simulator simulator;
    OK(plume_create(cavity, NULL, SETTINGS("physics.rayleigh=1e13", "physics.heat_source=t"), &options, &simulator));
    EXPECT(warnings == 1);
    plume_solve_status status = -1;
    plume_input rayleigh;
    const char *json;
    FAILS(plume_solve(simulator, &status), SOLVER, "No steady state");
    OK(plume_get_input(simulator, "physics.rayleigh", &rayleigh));
    OK(plume_set(simulator, rayleigh, 1e5));
    OK(plume_run(simulator, "results", 0, &status));
    OK(plume_get_summary_json(simulator, &json));
    EXPECT(status == PLUME_SOLVE_CONVERGED && strstr(json, "take t = 0") && warnings == 1);
    EXPECT(access("results/summary.json", R_OK) == 0);
    OK(plume_destroy(simulator));

    int32_t dimension;
    OK(plume_create_from_file(case_with_mesh, NULL, NULL, &simulator));
    OK(plume_get_dimension(simulator, &dimension));
    EXPECT(dimension == 2);
    OK(plume_destroy(simulator));
}

static plume_simulator busy;
static atomic_int has_stepped;

static void note_step(const plume_run_progress *progress, void *context)
{
    (void)context;
    EXPECT(progress->size == sizeof *progress && fabs(progress->time - 1e-3 * progress->steps) < 1e-6);
    EXPECT(plume_step(busy, NULL) == PLUME_ERROR_STATE);
    has_stepped |= progress->steps > 2;
}

static void *cancel_busy(void *unused)
{
    while (!has_stepped)
        usleep(1000);
    EXPECT(*plume_last_error() == 0);
    FAILS(plume_step(busy, NULL), STATE, "thread");
    OK(plume_cancel(busy));
    return unused;
}

static void another_thread_cancels(void)
{
    busy = create("time={step=1e-3,end=1e4}",
        &(plume_options){ .size = sizeof(plume_options), .on_progress = note_step });
    pthread_t thread;
    EXPECT(pthread_create(&thread, NULL, cancel_busy, NULL) == 0);
    FAILS(plume_solve(busy, NULL), CANCELLED, "cancel");
    pthread_join(thread, NULL);
    int64_t before, after;
    OK(plume_get_steps(busy, &before));
    OK(plume_step(busy, NULL));
    OK(plume_cancel(busy));
    FAILS(plume_step(busy, NULL), CANCELLED, "cancel");
    OK(plume_step(busy, NULL));
    OK(plume_get_steps(busy, &after));
    EXPECT(after == before + 2);
    OK(plume_destroy(busy));
}

static void destroy_busy(const plume_run_progress *progress, void *context)
{
    (void)context;
    if (progress->steps == 2)
        OK(plume_destroy(busy));
}

static void destroying_ends_a_solve(void)
{
    busy = create("time={step=1e-3,end=1e4}",
        &(plume_options){ .size = sizeof(plume_options), .on_progress = destroy_busy });
    FAILS(plume_solve(busy, NULL), CANCELLED, "cancel");
    FAILS(plume_step(busy, NULL), HANDLE, "destroyed");
}

static volatile sig_atomic_t heard;

static void hear(int number) { heard = number; }

int main(int count, char **arguments)
{
    EXPECT(count == 2);
    /* The runtime puts handlers of its own before the first three, which pass the signal on. */
    const int handled[] = { SIGSEGV, SIGFPE, SIGRTMIN, SIGINT, SIGTERM, SIGPIPE };
    struct sigaction before[NSIG] = { 0 }, after;
    for (size_t i = 0; i < sizeof handled / sizeof *handled; i++)
        signal(handled[i], hear);
    for (int number = 1; number < NSIG; number++)
        sigaction(number, NULL, &before[number]);

    bad_input_is_refused();
    later_headers_work();
    a_bounded_step_reports_its_residual();
    lent_memory_stays();
    a_restored_state_goes_on_alike();
    failures_files_and_warnings(arguments[1]);
    another_thread_cancels();
    destroying_ends_a_solve();

    for (int number = 1; number < NSIG; number++) {
        if (number != SIGSEGV && number != SIGFPE && number != SIGRTMIN && sigaction(number, NULL, &after) == 0)
            EXPECT(after.sa_handler == before[number].sa_handler);
    }
    for (size_t i = 0; i < sizeof handled / sizeof *handled; i++)
        EXPECT(raise(handled[i]) == 0 && heard == handled[i]);
    return 0;
}

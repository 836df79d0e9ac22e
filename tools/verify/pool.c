#include "tools/verify/pool.h"

#include <pthread.h>
#include <stdlib.h>

struct batch {
    const struct pool *pool;
    const char *doing;
    pool_job *job;
    void *context;
    size_t count;
    pthread_mutex_t lock; /* for the rest */
    size_t taken, done;
};

struct worker {
    struct batch *batch;
    pthread_t thread;
    struct shell shell;
};

/* The next job's index, or the count if none is left. */
static size_t take_job(struct batch *batch, bool finished_one)
{
    pthread_mutex_lock(&batch->lock);
    batch->done += finished_one;
    if (batch->pool->progress)
        batch->pool->progress(batch->doing, batch->done, batch->count);
    size_t index = batch->taken < batch->count ? batch->taken++ : batch->count;
    pthread_mutex_unlock(&batch->lock);
    return index;
}

static void *work(void *context)
{
    struct worker *worker = context;
    struct batch *batch = worker->batch;
    for (size_t index = take_job(batch, false); index < batch->count;
         index = take_job(batch, true)) {
        shell_rewind(&worker->shell, batch->pool->booted);
        batch->job(batch->context, &worker->shell, index);
    }
    return NULL;
}

/* The calling thread is the first worker. If some others cannot start, the rest do their share. */
bool pool_run(struct pool *pool, const char *doing, size_t count, pool_job *job, void *context)
{
    struct batch batch = {pool, doing, job, context, count, .lock = PTHREAD_MUTEX_INITIALIZER};
    size_t threads = pool->threads < count ? pool->threads : count;
    if (threads == 0)
        return true;
    struct worker *workers = calloc(threads, sizeof *workers);
    bool ready = workers != NULL;
    for (size_t i = 0; ready && i < threads; i++) {
        workers[i].batch = &batch;
        ready = shell_clone(&workers[i].shell, pool->booted);
    }
    size_t started = 1;
    while (ready && started < threads &&
           pthread_create(&workers[started].thread, NULL, work, &workers[started]) == 0)
        started++;
    if (ready)
        work(&workers[0]);
    for (size_t i = 0; workers && i < threads; i++) {
        if (i > 0 && i < started)
            pthread_join(workers[i].thread, NULL);
        pool->tstates += workers[i].shell.tstates;
        shell_free(&workers[i].shell);
    }
    free(workers);
    return ready;
}

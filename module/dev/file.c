// SPDX-License-Identifier: GPL-2.0
#include <linux/file.h>
#include <linux/mutex.h>
#include <linux/poll.h>
#include <linux/slab.h>

#include "core/names.h"
#include "core/wait.h"
#include "file.h"

/*
 * Other tasks see a file's set, or a new name, at once, so neither can be rolled back.
 * This lock lets conset_bind() do both or neither.
 */
static DEFINE_MUTEX(bind_lock);

/*
 * Gives the file @set and, unless @named is NULL, adds that name. Does both or neither.
 * Consumes the caller's reference to @set. If @set is an ERR_PTR(), returns its error.
 */
int conset_bind(struct file *file, struct conset *set, const struct conset_named *named)
{
	struct conset_file *state = conset_file(file);
	struct conset_named *copy;
	int err = 0;

	if (IS_ERR(set))
		return PTR_ERR(set);
	/* Allocate before locking, since a full cgroup can stall an allocation. */
	copy = named ? kmemdup(named, sizeof(*named), CONSET_GFP_USER) : NULL;

	mutex_lock(&bind_lock);
	if (state->set)
		err = -EBUSY;
	else if (named)
		err = copy ? conset_names_add(copy) : -ENOMEM;
	if (!err) {
		/* Pairs with smp_load_acquire() in conset_of_file(); file-bind.litmus. */
		smp_store_release(&state->set, set);
	}
	mutex_unlock(&bind_lock);

	if (err) {
		kfree(copy);
		conset_put_sync(set);
		return err;
	}
	/* Make those who already wait on the file poll again, which arms its watcher. */
	wake_up_interruptible_all(&state->watcher.queue);
	return 0;
}

/* Returns a reference to the set of @fd, which must be this device and open for @mode. */
struct conset *conset_get_from_fd(struct file *file, int fd, fmode_t mode)
{
	struct file *other = fget(fd);
	struct conset *set;

	if (!other)
		return ERR_PTR(-EBADF);

	set = other->f_op == file->f_op ? conset_of_file(other, mode) : ERR_PTR(-EINVAL);
	if (!IS_ERR(set))
		conset_ref(set);
	fput(other);
	return set;
}

__poll_t conset_file_poll(struct file *file, poll_table *table)
{
	struct conset_watcher *watcher = &conset_file(file)->watcher;
	struct conset *set;

	/* Join even with no set yet. The queue's lock orders this against conset_bind(). */
	poll_wait(file, &watcher->queue, table);
	set = conset_of_file(file, FMODE_READ);
	return IS_ERR(set) ? EPOLLERR : conset_poll(set, watcher);
}

int conset_file_open(struct inode *inode, struct file *file)
{
	struct conset_file *state = kzalloc(sizeof(*state), CONSET_GFP_USER);

	if (!state)
		return -ENOMEM;
	conset_watcher_init(&state->watcher);
	file->private_data = state;
	return nonseekable_open(inode, file);
}

int conset_file_release(struct inode *inode, struct file *file)
{
	struct conset_file *state = conset_file(file);

	if (state->set)
		conset_watcher_leave(&state->set->waiters, &state->watcher);
	conset_put_sync(state->set);
	kfree(state);
	return 0;
}

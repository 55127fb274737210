// SPDX-License-Identifier: GPL-2.0
/*
 * A table from ids to objects, read from an interrupt. A make-believe device has channels with
 * 64-bit ids, and its interrupt handler finds a channel without taking a lock.
 *
 *	cd /sys/kernel/debug/conset_channels
 *	echo 7 >open
 *	echo 7 >interrupt
 *	echo 7 >close		logs "channel 7 closed, events: 1"
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/conset_objects.h>
#include <linux/debugfs.h>
#include <linux/irq_work.h>
#include <linux/module.h>
#include <linux/slab.h>

struct channel {
	u64 id;
	atomic_t nr_events;
};

/* What the device tells its handler, and the handler's answer. */
struct event {
	struct irq_work irq;
	u64 id;
	bool is_handled;
};

static DECLARE_CONSET_OBJECTS(channels, struct channel);
static struct dentry *folder;

static void handle_interrupt(struct irq_work *irq)
{
	struct event *event = container_of(irq, struct event, irq);
	struct channel *channel;

	rcu_read_lock();
	channel = conset_objects_lookup(&channels, event->id);
	if (channel) {
		atomic_inc(&channel->nr_events);
		event->is_handled = true;
	}
	rcu_read_unlock();
}

/* Stands in for the device. The interrupt is a hard one, even on PREEMPT_RT. */
static int raise_interrupt(void *unused, u64 id)
{
	struct event event = { .irq = IRQ_WORK_INIT_HARD(handle_interrupt), .id = id };

	irq_work_queue(&event.irq);
	irq_work_sync(&event.irq);
	return event.is_handled ? 0 : -ENOENT;
}

static int open_channel(void *unused, u64 id)
{
	struct channel *channel = kzalloc(sizeof(*channel), GFP_KERNEL);
	int err;

	if (!channel)
		return -ENOMEM;
	channel->id = id;
	err = conset_objects_insert(&channels, id, channel, GFP_KERNEL);
	if (err)
		kfree(channel);
	return err;
}

static void free_channel(void *object, void *unused)
{
	struct channel *channel = object;

	pr_info("channel %llu closed, events: %d\n", channel->id, atomic_read(&channel->nr_events));
	kfree(channel);
}

static int close_channel(void *unused, u64 id)
{
	struct channel *channel = conset_objects_erase(&channels, id);

	if (!channel)
		return -ENOENT;
	synchronize_rcu();	/* a handler may still hold the channel; objects-destroy.litmus */
	free_channel(channel, NULL);
	return 0;
}

DEFINE_DEBUGFS_ATTRIBUTE(open_fops, NULL, open_channel, "%llu\n");
DEFINE_DEBUGFS_ATTRIBUTE(close_fops, NULL, close_channel, "%llu\n");
DEFINE_DEBUGFS_ATTRIBUTE(interrupt_fops, NULL, raise_interrupt, "%llu\n");

static int __init channels_init(void)
{
	const int err = conset_objects_init(&channels, &(struct conset_params){ .algo = "hash" });

	if (err)
		return err;
	folder = debugfs_create_dir(KBUILD_MODNAME, NULL);
	debugfs_create_file_unsafe("open", 0200, folder, NULL, &open_fops);
	debugfs_create_file_unsafe("close", 0200, folder, NULL, &close_fops);
	debugfs_create_file_unsafe("interrupt", 0200, folder, NULL, &interrupt_fops);
	return 0;
}
module_init(channels_init);

static void __exit channels_exit(void)
{
	debugfs_remove(folder);
	conset_objects_destroy(&channels, free_channel, NULL);
}
module_exit(channels_exit);

MODULE_DESCRIPTION("A table from ids to objects, read from an interrupt");
MODULE_LICENSE("GPL");

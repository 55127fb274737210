/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Maps from u64 to objects: the maps of <linux/conset_map.h>, with typed pointers for values.
 * An object needs no link in it, and may be in several maps or under several keys.
 *
 *	static DECLARE_CONSET_OBJECTS(clients, struct client);
 *
 *	rcu_read_lock();
 *	client = conset_objects_lookup(&clients, id);
 *	if (client)
 *		use(client);
 *	rcu_read_unlock();
 *
 * The objects stay the caller's. An object that a call finds is valid until the end of the
 * caller's RCU read section, so free one that has left the map only after a grace period.
 * Whoever finds an object sees what was written to it before it was put in the map.
 *
 * Such a map cannot be given a name, so userspace can neither read nor forge its pointers.
 * The contexts are those of <linux/conset_map.h>. Each macro evaluates its arguments once.
 */
#ifndef _LINUX_CONSET_OBJECTS_H
#define _LINUX_CONSET_OBJECTS_H

#include <linux/conset.h>

struct conset_objects;

/* Declares a variable or a member. "object" is never stored: it only carries the type. */
#define DECLARE_CONSET_OBJECTS(name, type)	\
	union {					\
		struct conset_objects *map;	\
		type *object;			\
	} name

/* A pointer of another type fails the build. */
#define __conset_checked(objects, pointer)	((typeof((objects)->object)) { pointer })
#define __conset_typed(objects, pointer)	((typeof((objects)->object))(pointer))

int __conset_objects_init(struct conset_objects **map, const struct conset_params *params);
void __conset_objects_destroy(struct conset_objects **map, void (*release)(void *object, void *arg),
			      void *arg);
void *__conset_objects_lookup(struct conset_objects *map, u64 key);
int __conset_objects_insert(struct conset_objects *map, u64 key, void *object, gfp_t gfp);
void *__conset_objects_get_or_insert(struct conset_objects *map, u64 key, void *object, gfp_t gfp);
void *__conset_objects_store(struct conset_objects *map, u64 key, void *object, gfp_t gfp);
void *__conset_objects_erase(struct conset_objects *map, u64 key);
bool __conset_objects_erase_if_equal(struct conset_objects *map, u64 key, const void *object);
void *__conset_objects_next(struct conset_objects *map, u64 *key);
void *__conset_objects_prev(struct conset_objects *map, u64 *key);
void *__conset_objects_remove_between(struct conset_objects *map, u64 *key, u64 to);
u64 __conset_objects_size(struct conset_objects *map);

/**
 * conset_objects_init() - Create an empty map of objects.
 * @objects: the address of what DECLARE_CONSET_OBJECTS() declared
 * @params: as for conset_map_create()
 *
 * Context: Process context. May sleep.
 * Return: 0, or an error of conset_map_create().
 */
#define conset_objects_init(objects, params) __conset_objects_init(&(objects)->map, params)

/**
 * conset_objects_destroy() - Destroy a map, and hand back its objects.
 * @objects: the map. If it is zeroed, destroyed or failed to initialize, nothing happens.
 * @release: NULL, or called with each key's object and @arg. It may sleep.
 * @arg: for @release
 *
 * No update may run or follow, and no new RCU read section may use the map. The call waits for
 * the read sections that have begun, so @release may free an object at once. When it returns,
 * @release has run for the last time, and its module may be unloaded.
 *
 * Context: Process context. Sleeps.
 */
#define conset_objects_destroy(objects, release, arg) \
	__conset_objects_destroy(&(objects)->map, release, arg)

/**
 * conset_objects_lookup() - Find a key's object.
 * @objects: the map
 * @key: any value
 *
 * Context: Any context, inside rcu_read_lock().
 * Return: The object, or NULL.
 */
#define conset_objects_lookup(objects, key) \
	__conset_typed(objects, __conset_objects_lookup((objects)->map, key))

/**
 * conset_objects_insert() - Add an object, unless its key has one.
 * @objects: the map
 * @key: any value
 * @new: the object
 * @gfp: as for conset_add()
 *
 * Context: As for conset_add().
 * Return: 0, -EEXIST, -ENOSPC, -ENOMEM, or -EINVAL if @new is NULL or an ERR_PTR().
 */
#define conset_objects_insert(objects, key, new, gfp) \
	__conset_objects_insert((objects)->map, key, __conset_checked(objects, new), gfp)

/**
 * conset_objects_get_or_insert() - Find a key's object, or else give the key this one.
 * @objects: the map
 * @key: any value
 * @new: the object
 * @gfp: as for conset_add()
 *
 * If another thread may erase and free the object, call this inside rcu_read_lock(), and so
 * with flags that do not sleep.
 *
 * Context: As for conset_add().
 * Return: The key's object, which is @new if the key had none; or an ERR_PTR() of -ENOSPC,
 * -ENOMEM or -EINVAL.
 */
#define conset_objects_get_or_insert(objects, key, new, gfp)				\
	__conset_typed(objects, __conset_objects_get_or_insert((objects)->map, key,	\
			__conset_checked(objects, new), gfp))

/**
 * conset_objects_store() - Give a key an object, in place of any that it has.
 * @objects: the map
 * @key: any value
 * @new: the object
 * @gfp: as for conset_add()
 *
 * Context: As for conset_add().
 * Return: The object that has left the map, NULL, or an ERR_PTR() of -ENOSPC, -ENOMEM or -EINVAL.
 */
#define conset_objects_store(objects, key, new, gfp)				\
	__conset_typed(objects, __conset_objects_store((objects)->map, key,	\
			__conset_checked(objects, new), gfp))

/**
 * conset_objects_erase() - Take a key's object out of the map.
 * @objects: the map
 * @key: any value
 *
 * Context: As for conset_remove().
 * Return: The object, or NULL.
 */
#define conset_objects_erase(objects, key) \
	__conset_typed(objects, __conset_objects_erase((objects)->map, key))

/**
 * conset_objects_erase_if_equal() - Take a certain object out of the map.
 * @objects: the map
 * @key: any value
 * @old: the object
 *
 * Context: As for conset_remove().
 * Return: True if @key had @old, and this call has erased it.
 */
#define conset_objects_erase_if_equal(objects, key, old) \
	__conset_objects_erase_if_equal((objects)->map, key, __conset_checked(objects, old))

/**
 * conset_objects_next() - Find the object with the smallest key that is at least *@key.
 * @objects: a map on "tree"; on "hash" the call warns and finds nothing
 * @key: where to start; gets the object's key
 *
 * Context: As for conset_objects_lookup().
 * Return: The object, or NULL.
 */
#define conset_objects_next(objects, key) \
	__conset_typed(objects, __conset_objects_next((objects)->map, key))

/**
 * conset_objects_prev() - Find the object with the largest key that is at most *@key.
 * @objects: as for conset_objects_next()
 * @key: where to start; gets the object's key
 *
 * Context: As for conset_objects_lookup().
 * Return: The object, or NULL.
 */
#define conset_objects_prev(objects, key) \
	__conset_typed(objects, __conset_objects_prev((objects)->map, key))

/**
 * conset_objects_remove_between() - Take out the object with the smallest key in a range.
 * @objects: as for conset_objects_next()
 * @key: the range's first key; gets the object's key
 * @to: the range's last key
 *
 * Context: As for conset_remove().
 * Return: The object, or NULL.
 */
#define conset_objects_remove_between(objects, key, to) \
	__conset_typed(objects, __conset_objects_remove_between((objects)->map, key, to))

/**
 * conset_objects_size() - Count the keys, as conset_size() does.
 * @objects: the map
 *
 * Context: Any context.
 * Return: The count.
 */
#define conset_objects_size(objects) __conset_objects_size((objects)->map)

#endif /* _LINUX_CONSET_OBJECTS_H */

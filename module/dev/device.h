/* SPDX-License-Identifier: GPL-2.0 */
/* Registering /dev/conset. */
#ifndef CONSET_DEVICE_H
#define CONSET_DEVICE_H

int conset_device_init(void);
void conset_device_exit(void);

#endif /* CONSET_DEVICE_H */

/* SPDX-License-Identifier: GPL-2.0 */
/* Of the module and the tools alike. */
#define CONSET_VERSION "0.2.0"

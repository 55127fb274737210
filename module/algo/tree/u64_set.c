// SPDX-License-Identifier: GPL-2.0
#include "restructure.h"
#include "tree.h"

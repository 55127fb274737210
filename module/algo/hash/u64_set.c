// SPDX-License-Identifier: GPL-2.0
#include "hash.h"
#include "geometry.h"
#include "resize.h"
#include "scan.h"

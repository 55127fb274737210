/* SPDX-License-Identifier: GPL-2.0 */
/* Judges the history of an ip set or an expiring set, point by point. */
#ifndef EXPLORER_CORE_POINT_MODEL_H
#define EXPLORER_CORE_POINT_MODEL_H

/* Fails unless, for each point, some order of the recorded calls gives their results. */
void point_model_judge(void);

#endif

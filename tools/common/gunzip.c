// SPDX-License-Identifier: GPL-2.0
/* Not by gzread(), which ignores whatever follows a member, even a damaged second member. */
#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "fatal.h"
#include "gunzip.h"

#define GZIP_ONLY 16	/* added to zlib's window bits */
#define INPUT_BYTES 16384

struct gunzip {
	z_stream stream;
	int fd;
	bool between_members;	/* "cat a.gz b.gz" makes a file of two members */
	unsigned char input[];
};

struct gunzip *gunzip_open(int fd, const void *start, size_t len)
{
	struct gunzip *const gunzip = xcalloc(1, sizeof(*gunzip) + len + INPUT_BYTES);

	gunzip->fd = fd;
	gunzip->stream.next_in = memcpy(gunzip->input, start, len);
	gunzip->stream.avail_in = len;
	if (inflateInit2(&gunzip->stream, GZIP_ONLY + MAX_WBITS) != Z_OK)
		die("out of memory");
	return gunzip;
}

static ssize_t fail(const char **cause, const char *message)
{
	*cause = message;
	return -1;
}

ssize_t gunzip_read(struct gunzip *gunzip, void *buffer, size_t size, const char **cause)
{
	z_stream *const stream = &gunzip->stream;

	stream->next_out = buffer;
	stream->avail_out = size;
	while (stream->avail_out == size) {
		int status;

		if (!stream->avail_in) {
			const ssize_t got =
				TEMP_FAILURE_RETRY(read(gunzip->fd, gunzip->input, INPUT_BYTES));

			if (got < 0)
				return fail(cause, strerror(errno));
			if (!got && gunzip->between_members)
				return 0;
			stream->next_in = gunzip->input;
			stream->avail_in = got;
		}
		status = inflate(stream, Z_NO_FLUSH);
		gunzip->between_members = status == Z_STREAM_END;
		if (status == Z_STREAM_END)
			inflateReset(stream);
		else if (status == Z_BUF_ERROR)
			return fail(cause, "the gzip data is cut short");
		else if (status != Z_OK)
			return fail(cause, status == Z_MEM_ERROR ? "out of memory" :
								   "the gzip data is damaged");
	}
	return (ssize_t)(size - stream->avail_out);
}

void gunzip_close(struct gunzip *gunzip)
{
	inflateEnd(&gunzip->stream);
	free(gunzip);
}

/* The envelope of every message and of the stored settings: header, payload, CRC-32.
 * Its layout is the same in every version. See docs/protocol.md. */
#ifndef SUBNYQ_FRAME_H
#define SUBNYQ_FRAME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "Frames are sent as they lie in memory, which must be little-endian."
#endif

#define FRAME_SYNC 0x5AA5
#ifndef FRAME_MAX_PAYLOAD /* the firmware needs, and has room for, less */
#define FRAME_MAX_PAYLOAD 1024
#endif
#define FRAME_HEADER_BYTES 8
#define FRAME_OVERHEAD (FRAME_HEADER_BYTES + 4)

#ifndef FRAME_LONGEST_RECEIVED /* in bytes; the firmware receives only requests */
#define FRAME_LONGEST_RECEIVED (FRAME_OVERHEAD + FRAME_MAX_PAYLOAD)
#endif

/* It is also laid over bytes that were received. */
struct __attribute__((may_alias)) frame {
    uint16_t sync;
    uint8_t version;
    uint8_t type;
    uint16_t sequence;
    uint16_t length;                             /* of the payload, in bytes; a multiple of 4 */
    uint32_t payload[FRAME_MAX_PAYLOAD / 4 + 1]; /* the CRC follows the last word in use */
};

/* Sets the sync word and the CRC, once the rest is filled in. */
void frame_seal(struct frame *frame);

/* The number of bytes to send or store, from the start of the struct. */
size_t frame_size(const struct frame *frame);

/* Whether sync word, length and CRC are all right. */
bool frame_is_intact(const struct frame *frame);

/* Copies the payload into a struct. Later versions may append fields, so a longer payload is
 * accepted; a shorter one gives false. */
bool frame_unpack(const struct frame *frame, void *message, size_t size);

/* Finds frames in a byte stream. Start it zeroed. Damage costs only the frame that it hits, since
 * the search resumes one byte after a false start. */
struct frame_receiver {
    _Alignas(struct frame) uint8_t bytes[FRAME_LONGEST_RECEIVED];
    size_t held;      /* bytes in the buffer */
    size_t delivered; /* of those, the frame that the caller was last given */
    uint32_t skipped; /* running count of bytes that belonged to no intact frame */
};

enum frame_search {
    FRAME_NEEDS_BYTES,
    FRAME_FOUND,   /* frame_received() is intact until the next call on the receiver */
    FRAME_SKIPPED, /* some bytes were no frame; search again */
};

static inline const struct frame *frame_received(const struct frame_receiver *receiver) {
    return (const void *)receiver->bytes;
}

/* Takes as many of the bytes as there is room for, and returns that number. There is always room
 * after FRAME_NEEDS_BYTES. */
size_t frame_receiver_add(struct frame_receiver *receiver, const uint8_t *bytes, size_t count);

/* Checks at most one CRC, so that a call takes bounded time. */
enum frame_search frame_receiver_search(struct frame_receiver *receiver);

/* Call when the line has gone quiet after FRAME_NEEDS_BYTES: gives up on the unfinished frame, so
 * that a whole one behind it can be found. */
void frame_receiver_expire(struct frame_receiver *receiver);

#endif

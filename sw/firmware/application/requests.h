/* Answers the host's requests. See docs/protocol.md. */
#ifndef FIRMWARE_REQUESTS_H
#define FIRMWARE_REQUESTS_H

/* Carries out the next request, if one has come. */
void requests_poll(void);

#endif

#include "sw/firmware/application/row_timebase.h"

static bool asks_for(const struct frame *request, enum stream_mode mode) {
    struct stream_request stream;
    return request->type == REQUEST_STREAM && frame_unpack(request, &stream, sizeof stream) &&
           stream.mode == mode && stream.min_stride == 1;
}

bool row_timebase_applies(const struct frame *request, bool idle) {
    static bool begun;
    static uint16_t begun_at; /* a sequence number */
    uint16_t step = (uint16_t)(request->sequence - begun_at);
    bool applies = begun && ((step == 1 && request->type == REQUEST_INFO) ||
                             (step == 2 && asks_for(request, STREAM_RAW_ROWS)));
    if (!applies) {
        begun = idle && asks_for(request, STREAM_OFF);
        begun_at = request->sequence;
    }
    return applies;
}

void row_timebase_convert_info(struct board_info *info) {
    info->samples /= info->stride;
    info->period_ticks *= info->stride;
    info->stride = 1;
}

void row_timebase_convert_rows(struct rows_header *header, uint32_t *words, size_t length) {
    uint32_t stride = header->stride;
    *header = (struct rows_header){header->first_sample / stride, 1, header->period_ticks * stride};
    for (uint32_t *end = words + length / 4; words != end; words += sizeof(struct row) / 4) {
        words[offsetof(struct row, velocity) / 4] *= stride;
        words[offsetof(struct row, acceleration) / 4] *= stride * stride;
    }
}

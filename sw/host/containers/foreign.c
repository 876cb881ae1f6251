#include "sw/host/containers/foreign.h"

#include <string.h>
#include <unistd.h>

#include "sw/host/count.h"

#define AS_CSV "save it as CSV"
#define FROM_SCOPE "export it as CSV, or give its layout with --file-format"
#define BY_NUMPY(reader) "read it with " reader ", and save the pair with numpy.save"
#define TO_WAV "convert it to WAV, as with `sox FILE pair.wav`"
#define LOSSY "lossy coding spoils the phase, so record to WAV or FLAC"
#define UNPACK(tool) "pipe it in: `" tool " -dc FILE | subnyq track -`"
#define PICTURE "a picture holds no samples, so save the waveform as CSV"

#define AT(offset, magic) offset, sizeof(magic) - 1, magic

/* The first that fits counts. A zip archive is told by the name of an early member. */
static const struct {
    size_t offset, length;
    const char *magic, *member, *name, *remedy;
} kinds[] = {
    {AT(0, "PK\3\4"), ".npy", "a NumPy .npz archive", "unzip it, and give the .npy files"},
    {AT(0, "PK\3\4"), ".xml", "a workbook", AS_CSV},
    {AT(0, "PK\3\4"), "opendocument", "a workbook", AS_CSV},
    {AT(0, "PK\3\4"), "metadata", "a sigrok session", "export it with `sigrok-cli -i FILE -O csv`"},
    {AT(0, "PK\3\4"), NULL, "a zip archive or a workbook", "unzip it, or " AS_CSV},
    {AT(0, "\xd0\xcf\x11\xe0"), NULL, "an Excel 97 workbook", AS_CSV},
    {AT(257, "ustar"), NULL, "a tar archive", "unpack it with `tar xf FILE`"},
    {AT(0, "7z\xbc\xaf"), NULL, "a 7-Zip archive", "unpack it"},
    {AT(0, "Rar!"), NULL, "a RAR archive", "unpack it"},
    {AT(0, "\3757zXZ"), NULL, "compressed with xz", UNPACK("xz")},
    {AT(0, "BZh"), NULL, "compressed with bzip2", UNPACK("bzip2")},
    {AT(0, "\x28\xb5\x2f\xfd"), NULL, "compressed with Zstandard", UNPACK("zstd")},
    {AT(0, "\x04\x22\x4d\x18"), NULL, "compressed with LZ4", UNPACK("lz4")},
    {AT(0, "\x1f\x8b"), NULL, "compressed with gzip twice", UNPACK("gzip")},
    {AT(0, "\x89HDF"), NULL, "an HDF5 file", BY_NUMPY("h5py")},
    {AT(0, "CDF"), NULL, "a NetCDF file", BY_NUMPY("netCDF4")},
    {AT(0, "TDS"), NULL, "a LabVIEW TDMS file", BY_NUMPY("npTDMS")},
    {AT(0, "MDF  "), NULL, "an ASAM MDF file", BY_NUMPY("asammdf")},
    {AT(0, "UnFinMF"), NULL, "an ASAM MDF file", BY_NUMPY("asammdf")},
    {AT(0, "PAR1"), NULL, "a Parquet file", BY_NUMPY("pandas")},
    {AT(0, "ARROW1"), NULL, "an Arrow or Feather file", BY_NUMPY("pandas")},
    {AT(0, "\x80\x04\x95"), NULL, "a Python pickle", BY_NUMPY("pickle")},
    {AT(0, "\x80\x05\x95"), NULL, "a Python pickle", BY_NUMPY("pickle")},
    {AT(0, "SQLite format"), NULL, "an SQLite database", "export it with `sqlite3 -csv -header`"},
    {AT(0, "#ROSBAG"), NULL, "a ROS bag", "export the topic as CSV"},
    {AT(0, "\x89MCAP"), NULL, "an MCAP log", "export the topic as CSV"},
    {AT(0, "Octave-1-"), NULL, "in Octave's own binary format", "save it with `save -v7`"},
    {AT(0, "MATLAB"), NULL, "a MATLAB file whose header is damaged", "save it again"},
    {AT(2, ":WFM#"), NULL, "a Tektronix .wfm waveform", FROM_SCOPE},
    {AT(0, ":WFM"), NULL, "a Tektronix .isf waveform", FROM_SCOPE},
    {AT(0, "WAVEDESC"), NULL, "a LeCroy .trc waveform", FROM_SCOPE},
    {AT(11, "WAVEDESC"), NULL, "a LeCroy .trc waveform", FROM_SCOPE},
    {AT(0, "AG0"), NULL, "a Keysight .bin waveform", FROM_SCOPE},
    {AT(0, "AG10"), NULL, "a Keysight .bin waveform", FROM_SCOPE},
    {AT(0, "RG0"), NULL, "a Rigol .bin waveform", FROM_SCOPE},
    {AT(0, "\xa5\xa5"), NULL, "a Rigol .wfm waveform", FROM_SCOPE},
    {AT(0, "<SALEAE>"), NULL, "a Saleae binary export", FROM_SCOPE},
    {AT(8, "AIF"), NULL, "an AIFF sound file", TO_WAV},
    {AT(0, "caff"), NULL, "a CAF sound file", TO_WAV},
    {AT(0, "riff"), NULL, "a Wave64 sound file", TO_WAV},
    {AT(0, ".snd"), NULL, "an AU sound file", TO_WAV},
    {AT(0, "OggS"), NULL, "an Ogg file", LOSSY},
    {AT(0, "ID3"), NULL, "an MP3 file", LOSSY},
    {AT(4, "ftyp"), NULL, "an MP4 file", LOSSY},
    {AT(0, "\x89PNG"), NULL, "a PNG image", PICTURE},
    {AT(0, "\xff\xd8\xff"), NULL, "a JPEG image", PICTURE},
    {AT(0, "%PDF"), NULL, "a PDF document", PICTURE},
};

bool refuse_foreign_file(int file, struct error *error) {
    unsigned char head[4096] = "";
    ssize_t count = pread(file, head, sizeof head, 0);
    /* Text may start with any of these, as "PAR1,PAR2" does. */
    bool is_text = true;
    for (ssize_t i = 0; i < count; i++) {
        is_text &= head[i] >= '\t';
    }
    for (size_t i = 0; i < COUNT(kinds) && !is_text; i++) {
        const char *member = kinds[i].member;
        if (memcmp(head + kinds[i].offset, kinds[i].magic, kinds[i].length) == 0 &&
            (!member || memmem(head, sizeof head, member, strlen(member)))) {
            return fail(error, "this is %s: %s", kinds[i].name, kinds[i].remedy);
        }
    }
    return true;
}

/* The files of the folder page/, which are built into the command. */
#ifndef HOST_SCOPE_PAGE_H
#define HOST_SCOPE_PAGE_H

struct page_file {
    const char *path, *type, *text;
};

/* NULL for any other path of a URL. */
const struct page_file *page_file_at(const char *path);

#endif

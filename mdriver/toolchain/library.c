/* The C library's functions that work through memory, for builds whose assembly is rewritten. The driver
 * defines WANTS_name for each one that the allocator calls. */

#include <stddef.h>

#define ENDLESS ((size_t)-1)

typedef int (*order_t)(const void*, const void*);

static inline void* find_byte(const void* bytes, int value, size_t size) {
    for (const char* at = bytes; size > 0; size--, at++)
        if (*at == (char)value)
            return (void*)at;
    return NULL;
}

static inline void* find_last_byte(const void* bytes, int value, size_t size) {
    while (size-- > 0)
        if (((const char*)bytes)[size] == (char)value)
            return (char*)bytes + size;
    return NULL;
}

static inline size_t length_of(const char* text, size_t most) {
    const char* end = find_byte(text, 0, most);
    return end != NULL ? (size_t)(end - text) : most;
}

/* The letter, or else the text's end. */
static inline char* find_letter(const char* text, int letter) {
    while (*text != 0 && *text != (char)letter)
        text++;
    return (char*)text;
}

static inline int compare(const void* left, const void* right, size_t size, int stops_at_zero) {
    const unsigned char* one = left;
    const unsigned char* other = right;
    for (; size > 0; size--, one++, other++)
        if (*one != *other || (stops_at_zero && *one == 0))
            return *one - *other;
    return 0;
}

static inline int lower(unsigned char letter) {
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

static inline int compare_caseless(const char* left, const char* right, size_t most) {
    for (; most > 0; most--, left++, right++)
        if (lower(*left) != lower(*right) || *left == 0)
            return lower(*left) - lower(*right);
    return 0;
}

static inline void* find_bytes(const char* bytes, size_t size, const void* wanted, size_t length) {
    for (size_t at = 0; at + length <= size; at++)
        if (compare(bytes + at, wanted, length, 0) == 0)
            return (char*)bytes + at;
    return NULL;
}

static inline size_t span_of(const char* text, const char* letters, int are_among) {
    size_t length = 0;
    while (text[length] != 0 && (*find_letter(letters, text[length]) != 0) == are_among)
        length++;
    return length;
}

static inline char* next_token(char* text, const char* separators, char** rest) {
    text = text != NULL ? text : *rest;
    text += span_of(text, separators, 1);
    *rest = text + span_of(text, separators, 0);
    if (**rest != 0)
        *(*rest)++ = 0;
    return *text != 0 ? text : NULL;
}

/* Like `copy_text` and `copy_padded`, it returns the end of what it copied. */
static inline char* copy(char* to, const char* from, size_t size) {
    while (size-- > 0)
        *to++ = *from++;
    return to;
}

static inline char* copy_text(char* to, const char* from, size_t most) {
    to = copy(to, from, length_of(from, most));
    *to = 0;
    return to;
}

static inline void clear(char* to, size_t size) {
    while (size-- > 0)
        *to++ = 0;
}

static inline char* copy_padded(char* to, const char* from, size_t size) {
    const size_t length = length_of(from, size);
    clear(to + length, size - length);
    return copy(to, from, length);
}

static inline void swap(char* one, char* other, size_t size) {
    for (; size > 0; size--, one++, other++) {
        const char kept = *one;
        *one = *other;
        *other = kept;
    }
}

/* For a heap sort, which needs no memory. */
static inline void sift_down(char* items, size_t top, size_t count, size_t size, order_t order) {
    for (size_t child; (child = 2 * top + 1) < count; top = child) {
        if (child + 1 < count && order(items + child * size, items + (child + 1) * size) < 0)
            child++;
        if (order(items + top * size, items + child * size) >= 0)
            return;
        swap(items + top * size, items + child * size, size);
    }
}

#ifdef WANTS_memchr
void* memchr(const void* bytes, int value, size_t size) {
    return find_byte(bytes, value, size);
}
#endif

#ifdef WANTS_rawmemchr
void* rawmemchr(const void* bytes, int value) {
    return find_byte(bytes, value, ENDLESS);
}
#endif

#ifdef WANTS_memrchr
void* memrchr(const void* bytes, int value, size_t size) {
    return find_last_byte(bytes, value, size);
}
#endif

#ifdef WANTS_memcmp
int memcmp(const void* left, const void* right, size_t size) {
    return compare(left, right, size, 0);
}
#endif

#ifdef WANTS_bcmp
int bcmp(const void* left, const void* right, size_t size) {
    return compare(left, right, size, 0);
}
#endif

#ifdef WANTS_memmem
void* memmem(const void* bytes, size_t size, const void* wanted, size_t length) {
    return find_bytes(bytes, size, wanted, length);
}
#endif

#ifdef WANTS_memccpy
void* memccpy(void* to, const void* from, int last, size_t size) {
    const char* found = find_byte(from, last, size);
    char* end = copy(to, from, found != NULL ? (size_t)(found - (const char*)from) + 1 : size);
    return found != NULL ? end : NULL;
}
#endif

#ifdef WANTS_explicit_bzero
void explicit_bzero(void* to, size_t size) {
    clear(to, size);
}
#endif

#ifdef WANTS_strlen
size_t strlen(const char* text) {
    return length_of(text, ENDLESS);
}
#endif

#ifdef WANTS_strnlen
size_t strnlen(const char* text, size_t most) {
    return length_of(text, most);
}
#endif

#ifdef WANTS_strcmp
int strcmp(const char* left, const char* right) {
    return compare(left, right, ENDLESS, 1);
}
#endif

#ifdef WANTS_strncmp
int strncmp(const char* left, const char* right, size_t most) {
    return compare(left, right, most, 1);
}
#endif

#ifdef WANTS_strcasecmp
int strcasecmp(const char* left, const char* right) {
    return compare_caseless(left, right, ENDLESS);
}
#endif

#ifdef WANTS_strncasecmp
int strncasecmp(const char* left, const char* right, size_t most) {
    return compare_caseless(left, right, most);
}
#endif

#ifdef WANTS_strchr
char* strchr(const char* text, int letter) {
    text = find_letter(text, letter);
    return *text == (char)letter ? (char*)text : NULL;
}
#endif

#ifdef WANTS_strchrnul
char* strchrnul(const char* text, int letter) {
    return find_letter(text, letter);
}
#endif

#ifdef WANTS_strrchr
char* strrchr(const char* text, int letter) {
    return find_last_byte(text, letter, length_of(text, ENDLESS) + 1);
}
#endif

#ifdef WANTS_strstr
char* strstr(const char* text, const char* wanted) {
    return find_bytes(text, length_of(text, ENDLESS), wanted, length_of(wanted, ENDLESS));
}
#endif

#ifdef WANTS_strspn
size_t strspn(const char* text, const char* letters) {
    return span_of(text, letters, 1);
}
#endif

#ifdef WANTS_strcspn
size_t strcspn(const char* text, const char* letters) {
    return span_of(text, letters, 0);
}
#endif

#ifdef WANTS_strpbrk
char* strpbrk(const char* text, const char* letters) {
    text += span_of(text, letters, 0);
    return *text != 0 ? (char*)text : NULL;
}
#endif

#ifdef WANTS_strcpy
char* strcpy(char* to, const char* from) {
    copy_text(to, from, ENDLESS);
    return to;
}
#endif

#ifdef WANTS_stpcpy
char* stpcpy(char* to, const char* from) {
    return copy_text(to, from, ENDLESS);
}
#endif

#ifdef WANTS_strncpy
char* strncpy(char* to, const char* from, size_t size) {
    copy_padded(to, from, size);
    return to;
}
#endif

#ifdef WANTS_stpncpy
char* stpncpy(char* to, const char* from, size_t size) {
    return copy_padded(to, from, size);
}
#endif

#ifdef WANTS_strcat
char* strcat(char* to, const char* from) {
    copy_text(to + length_of(to, ENDLESS), from, ENDLESS);
    return to;
}
#endif

#ifdef WANTS_strncat
char* strncat(char* to, const char* from, size_t most) {
    copy_text(to + length_of(to, ENDLESS), from, most);
    return to;
}
#endif

#ifdef WANTS_strtok_r
char* strtok_r(char* text, const char* separators, char** rest) {
    return next_token(text, separators, rest);
}
#endif

#ifdef WANTS_bsearch
void* bsearch(const void* key, const void* items, size_t count, size_t size, order_t order) {
    while (count > 0) {
        const char* middle = (const char*)items + count / 2 * size;
        const int side = order(key, middle);
        if (side == 0)
            return (void*)middle;
        items = side > 0 ? middle + size : items;
        count = side > 0 ? (count - 1) / 2 : count / 2;
    }
    return NULL;
}
#endif

#ifdef WANTS_qsort
void qsort(void* items, size_t count, size_t size, order_t order) {
    for (size_t top = count / 2; top-- > 0;)
        sift_down(items, top, count, size, order);
    while (count-- > 1) {
        swap(items, (char*)items + count * size, size);
        sift_down(items, 0, count, size, order);
    }
}
#endif

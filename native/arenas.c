/* Lets Python's allocator of small objects use Linux's huge pages.
 *
 * An analysis chases pointers through millions of objects. Python maps their memory an arena at a
 * time, which is half a huge page, so this maps two arenas at once and asks for one such page.
 */

#include <Python.h>
#include <stdint.h>
#include <sys/mman.h>

#define ARENA ((size_t)1 << 20)
#define PAGE (2 * ARENA)

static PyObjectArenaAllocator usual;
static char *spare;

static void *allocate(void *context, size_t size) {
    char *mapped, *page = spare;
    if (size != ARENA)
        return usual.alloc(context, size);
    if (page != NULL) {
        spare = NULL;
        return page;
    }
    mapped = mmap(NULL, 2 * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED)
        return usual.alloc(context, size);
    page = (char *)(((uintptr_t)mapped + PAGE) & ~(uintptr_t)(PAGE - 1));
    munmap(mapped, page - mapped);
    if (page != mapped + PAGE)
        munmap(page + PAGE, mapped + PAGE - page);
    madvise(page, PAGE, MADV_HUGEPAGE);
    spare = page + ARENA;
    return page;
}

static PyObject *use_huge_pages(PyObject *module, PyObject *unused) {
    PyObjectArenaAllocator own;
    PyObject_GetArenaAllocator(&own);
    if (own.alloc != allocate) {
        /* Python's own way to free an arena, which is to unmap it, serves for these too. */
        usual = own;
        own.alloc = allocate;
        PyObject_SetArenaAllocator(&own);
    }
    Py_RETURN_NONE;
}

static PyMethodDef methods[] = {{"use_huge_pages", use_huge_pages, METH_NOARGS}, {NULL}};
static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "_arenas", NULL, -1, methods};

PyMODINIT_FUNC PyInit__arenas(void) { return PyModule_Create(&definition); }

// The C++ side of nx_maxflow_extra/kernels/scalars.py.
#pragma once
#include <Python.h>

#include <atomic>
#include <cstdint>
#include <new>
#include <utility>

#ifdef __linux__
#include <sys/mman.h>
#endif

#include "int128.h"

// Kernels jump about in their arrays. Huge pages save them page faults and TLB misses.
inline void prefer_huge_pages(void* items, size_t bytes) noexcept {
#ifdef MADV_HUGEPAGE
  constexpr uintptr_t huge = uintptr_t{1} << 21;
  uintptr_t start = (reinterpret_cast<uintptr_t>(items) + huge - 1) & ~(huge - 1);
  uintptr_t end = (reinterpret_cast<uintptr_t>(items) + bytes) & ~(huge - 1);
  // It is only advice, so a refusal does not matter.
  if (start < end) madvise(reinterpret_cast<void*>(start), end - start, MADV_HUGEPAGE);
#endif
}

// A fixed-length array that behaves like a Python list under assignment: copies
// share their items, and the last copy frees them. None of this needs the GIL.
template <class T>
class Array {
  struct Block {
    std::atomic<long> copies{1};
    Py_buffer lender{};  // Set where the items belong to a Python object.
  };

  T* items = nullptr;
  Py_ssize_t length = 0;
  Block* block = nullptr;

  void swap(Array& other) noexcept {
    std::swap(items, other.items);
    std::swap(length, other.length);
    std::swap(block, other.block);
  }

  static void release(Block* block, T* items) noexcept {
    if (--block->copies > 0) return;
    if (block->lender.obj) {
      PyGILState_STATE state = PyGILState_Ensure();
      PyBuffer_Release(&block->lender);
      PyGILState_Release(state);
    } else {
      PyMem_RawFree(items);
    }
    delete block;
  }

  static Array allocated(Py_ssize_t length, bool zeroed) {
    if (static_cast<size_t>(length) > PY_SSIZE_T_MAX / sizeof(T)) throw std::bad_alloc();
    size_t bytes = length * sizeof(T);
    Array array;
    array.block = new Block;
    // Python's raw allocator needs no GIL, and tracemalloc sees it.
    array.items = static_cast<T*>(zeroed ? PyMem_RawCalloc(bytes, 1) : PyMem_RawMalloc(bytes));
    if (!array.items) throw std::bad_alloc();
    array.length = length;
    prefer_huge_pages(array.items, bytes);
    return array;
  }

 public:
  Array() = default;
  Array(const Array& other) noexcept
      : items(other.items), length(other.length), block(other.block) {
    if (block) ++block->copies;
  }
  Array(Array&& other) noexcept { swap(other); }
  Array& operator=(Array other) noexcept {
    swap(other);
    return *this;
  }
  ~Array() {
    if (block) release(block, items);
  }

  static Array filled(Py_ssize_t length, T fill) {
    Array array = allocated(length, fill == T());
    T* items = array.items;
    if (fill != T())
      for (Py_ssize_t i = 0; i < length; ++i) items[i] = fill;
    return array;
  }

  static Array unset(Py_ssize_t length) {
#if CHECK_BOUNDS
    return filled(length, T(INT32_MIN));  // An item read too soon is then a bad index.
#else
    return allocated(length, false);
#endif
  }

  // Shares the memory of a contiguous buffer of T. On failure a Python error is set.
  static Array borrowed(PyObject* lender) {
    Array array;
    array.block = new Block;
    if (PyObject_GetBuffer(lender, &array.block->lender, PyBUF_SIMPLE) == 0) {
      array.items = static_cast<T*>(array.block->lender.buf);
      array.length = array.block->lender.len / sizeof(T);
    }
    return array;
  }

  T& operator[](Py_ssize_t i) const noexcept {
#if CHECK_BOUNDS
    if (i < 0 || i >= length) Py_FatalError("kernel array index out of bounds");
#endif
    return items[i];
  }

  Py_ssize_t size() const noexcept { return length; }
  void* data() const noexcept { return items; }
};

template <class T>
inline void prefetch(const Array<T>& array, Py_ssize_t i) noexcept {
#ifdef __GNUC__
  __builtin_prefetch(static_cast<T*>(array.data()) + i);
#endif
}

// The C++ side of nx_maxflow_extra/kernels/scalars.py.
#pragma once
#include <Python.h>

#include <atomic>
#include <new>
#include <utility>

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
    Array array;
    array.block = new Block;
    // Python's raw allocator needs no GIL, and tracemalloc sees it.
    array.items = static_cast<T*>(PyMem_RawCalloc(length, sizeof(T)));
    if (!array.items) throw std::bad_alloc();
    array.length = length;
    if (fill != T())
      for (Py_ssize_t i = 0; i < length; ++i) array.items[i] = fill;
    return array;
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

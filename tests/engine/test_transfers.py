"""What a frame costs in copies and allocations."""

import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyopencl as cl
import pytest

from kernel_trials import assert_close, mapper_on, run_tile_trials
from regamut import Mapper
from regamut.engine import buffers
from regamut.engine.choice import open_device
from scenes import REDUCE, clouds

FRAME = clouds(2048, 128, 4).astype(np.float32)


def second_frame(device, monkeypatch):
    """The flags of each buffer that it makes, and the large arrays that it copies there and back."""
    mapper, made, there, back = mapper_on(device, *REDUCE), [], [], []
    mapper.apply(FRAME)
    copy, allocate = cl.enqueue_copy, cl.Buffer

    def counting_copy(queue, to, source, **keywords):
        array, copies = (to, back) if isinstance(to, np.ndarray) else (source, there)
        assert keywords["is_blocking"] is False
        if array.nbytes >= FRAME.nbytes / 4:
            copies.append(array)
        return copy(queue, to, source, **keywords)

    def counting_buffer(context, flags, *arguments, **keywords):
        made.append(flags)
        return allocate(context, flags, *arguments, **keywords)

    monkeypatch.setattr(cl, "enqueue_copy", counting_copy)
    monkeypatch.setattr(cl, "Buffer", counting_buffer)
    mapper.apply(FRAME[::-1])
    return made, there, back


@pytest.mark.parametrize("is_pocl_cpu", [True, False])
def test_on_shared_memory_a_frame_is_wrapped_and_not_copied(like_a_gpu, monkeypatch, is_pocl_cpu):
    monkeypatch.setattr(like_a_gpu, "shares_memory", True)
    monkeypatch.setattr(like_a_gpu, "is_pocl_cpu", is_pocl_cpu)
    run_tile_trials(like_a_gpu)
    made, there, back = second_frame(like_a_gpu, monkeypatch)
    assert [bool(flags & cl.mem_flags.USE_HOST_PTR) for flags in made] == [True, True]
    assert there == back == []


def test_elsewhere_it_crosses_once_each_way_through_kept_pinned_memory(like_a_gpu, monkeypatch):
    monkeypatch.setattr(buffers, "_BAND_PIXELS", FRAME.size // 8)
    made, there, back = second_frame(like_a_gpu, monkeypatch)
    assert made == []
    with like_a_gpu.workspace() as space:
        for role, bands in (("source", there), ("target", back)):
            assert [band.nbytes for band in bands] == [FRAME.nbytes // 2] * 2
            assert all(np.shares_memory(band, space.pinned(role, FRAME.nbytes)) for band in bands)


def test_bands_and_tiles_arrive_in_their_places(devices, like_a_gpu, monkeypatch):
    monkeypatch.setattr(buffers, "_BAND_PIXELS", 3000)
    run_tile_trials(like_a_gpu)
    run_tile_trials(open_device(devices[0]))
    assert_close(mapper_on(like_a_gpu, *REDUCE).apply(FRAME), Mapper(*REDUCE).apply(FRAME), REDUCE[1])


def test_two_threads_have_frames_on_the_device_at_once(like_a_gpu, monkeypatch):
    mapper, frames = mapper_on(like_a_gpu, *REDUCE), [FRAME[:64], FRAME[64:]]
    expected = [mapper.apply(frame) for frame in frames]
    meeting, queues, run = threading.Barrier(2, timeout=30), set(), like_a_gpu.run_cells

    def meet(space, *arguments):
        queues.add(space.queue)
        meeting.wait()
        run(space, *arguments)

    monkeypatch.setattr(like_a_gpu, "run_cells", meet)
    with ThreadPoolExecutor(2) as threads:
        np.testing.assert_array_equal(list(threads.map(mapper.apply, frames)), expected)
    assert len(queues) == 2


def test_a_curve_that_the_kernels_lack_is_converted_in_strips():
    spaces, frame = ("ProPhoto RGB", "rec709"), np.tile(FRAME, (8, 1, 1))
    mapper, out = Mapper(*spaces), np.empty_like(frame)
    assert mapper._transform.engine._on_host
    assert_close(mapper.apply(FRAME), Mapper(*spaces, device="reference").apply(FRAME), spaces[1])
    tracemalloc.start()
    mapper.apply(frame, out=out)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 1.5 * frame.nbytes

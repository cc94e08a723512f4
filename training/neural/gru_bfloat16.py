"""The recurrent layer of `gru.py` in bfloat16, with its steps in C. It needs a C compiler and avx512_bf16."""

import ctypes
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import torch
from torch import Tensor

_SIZES = (32, 64, 96, 128)
_ROWS = 4


@cache
def available() -> bool:
    processor = Path("/proc/cpuinfo")
    return bool(shutil.which("cc")) and processor.exists() and "avx512_bf16" in processor.read_text()


def suits(inputs: Tensor, state: Tensor) -> bool:
    return inputs.dtype == torch.bfloat16 and len(state) % _ROWS == 0 and state.shape[1] in _SIZES and available()


class Recurrence(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, inputs: Tensor, state: Tensor, backward: bool, *weights: Tensor) -> Tensor:
        weight_ih, weight_hh, bias_ih, bias_hh = weights
        flat, held = inputs.flatten(0, 1), state.new_empty((len(inputs) + 1, *state.shape))
        gates = flat @ weight_ih.T
        recalled = torch.empty_like(gates)
        before, after = (held[1:], held[:-1]) if backward else (held[:-1], held[1:])
        before[-1 if backward else 0] = state
        arrays = gates, recalled, before, after, state.float(), _in_pairs(weight_hh.T), bias_ih.float(), bias_hh.float()
        _library().forward(*before.shape, backward, *map(_address, arrays))
        ctx.kept = flat, weight_ih, weight_hh, gates, recalled, before, backward
        return after.detach()

    @staticmethod
    def backward(ctx: Any, *gradients: Tensor) -> tuple[Tensor | None, ...]:
        flat, weight_ih, weight_hh, gates, recalled, before, backward = ctx.kept
        del ctx.kept
        carried, totals = torch.zeros(before.shape[1:]), torch.zeros(4, before.shape[2])
        arrays = gates, recalled, before, gradients[0].contiguous(), carried, _in_pairs(weight_hh), totals
        _library().gradient(*before.shape, backward, *map(_address, arrays))
        return (
            (gates @ weight_ih).view(*before.shape[:2], -1),
            None,
            None,
            gates.T @ flat,
            recalled.T @ before.flatten(0, 1),
            totals[:3].flatten().bfloat16(),
            totals[[0, 1, 3]].flatten().bfloat16(),
        )


def _in_pairs(weight: Tensor) -> Tensor:
    return weight.reshape(-1, 2, weight.shape[1]).transpose(1, 2).contiguous()


def _address(array: Tensor) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.data_ptr())


@cache
def _library() -> ctypes.CDLL:
    flags = "-O3 -shared -fPIC -mavx512f -mavx512bw -mavx512vl -mavx512bf16 -mfma"
    with tempfile.TemporaryDirectory() as folder:
        built = Path(folder, "gru.so")
        subprocess.run(["cc", *flags.split(), Path(__file__).with_suffix(".c"), "-o", built], check=True)
        return ctypes.CDLL(str(built))

"""Decodes a log's rotation matrices."""

import numpy as np

from viewer.formats.logs.columns.names import listing
from viewer.formats.logs.log import Report
from viewer.formats.logs.motion.gyro_fit import Decoder
from viewer.formats.logs.samples.rows import Samples
from viewer.formats.logs.tables.table import Table
from viewer.geometry.arrays import Array
from viewer.geometry.unchecked import norm


def matrix_decoder(samples: Samples, table: Table, report: Report) -> Decoder:
    by_content = samples.group.family == "content"
    title = listing(table.header, samples.group.columns)
    report.found("matrix", title + ", which are a rotation, row by row" * by_content, assumed=by_content)
    return quaternions_of


def quaternions_of(rows: Array) -> Array:
    """Shepperd's method, as in `geometry.quaternion_from_matrix` but without its checks, which doubles the speed."""
    xx, xy, xz, yx, yy, yz, zx, zy, zz = rows.T
    products = np.array(
        [
            [1 + xx + yy + zz, zy - yz, xz - zx, yx - xy],
            [zy - yz, 1 + xx - yy - zz, xy + yx, xz + zx],
            [xz - zx, xy + yx, 1 - xx + yy - zz, yz + zy],
            [yx - xy, xz + zx, yz + zy, 1 - xx - yy + zz],
        ]
    )
    q_VS = products[products.diagonal().argmax(axis=1), :, np.arange(len(rows))]
    return np.asarray(q_VS / norm(q_VS)[:, None])

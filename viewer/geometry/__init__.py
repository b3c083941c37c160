"""Rotations, Euler sequences, frames and projections. The names in `__all__` are the public ones.

Angles are radians. Quaternions are Hamilton (w, x, y, z). q_WB and R_WB take body components to world components.
In a function's name, "matrix" is R_WB and "dcm" is a coordinate (passive) rotation such as its transpose, R_BW.
"""

from viewer.geometry.axis_angle import (
    axis_angle_from_quaternion,
    quaternion_from_axis_angle,
    quaternion_from_rotation_vector,
    rotation_vector_from_quaternion,
)
from viewer.geometry.camera import aim_camera, camera_coordinates, project_parallel, project_perspective
from viewer.geometry.earth import (
    dcm_earth_from_inertial,
    dcm_ned_from_earth,
    earth_velocity_from_inertial,
    ned_position_from_earth,
)
from viewer.geometry.euler import (
    SEQUENCES,
    alternate_euler,
    distance_from_lock,
    euler_from_matrix,
    euler_from_quaternion,
    interpolate_euler,
    is_gimbal_locked,
    matrix_from_euler,
    nearest_euler,
    quaternion_from_euler,
)
from viewer.geometry.frames import convert_attitude
from viewer.geometry.gimbals import blocked_direction, gimbal_axes, gimbal_frames
from viewer.geometry.matrix import elementary_dcm, nearest_rotation, small_angle_dcm
from viewer.geometry.presets import PRESETS
from viewer.geometry.projective import apply_projective_map, fit_projective_map
from viewer.geometry.quaternion import (
    angle_between_attitudes,
    conjugate_quaternion,
    matrix_from_quaternion,
    multiply_quaternions,
    quaternion_from_matrix,
    slerp,
)
from viewer.geometry.rates import body_rates_from_euler_rates, euler_rates_from_body_rates
from viewer.geometry.tilted_image import image_from_tilted, tilt_for_parallel_verticals, tilted_from_image
from viewer.geometry.vectors import angle_between_vectors, quaternion_aligning_z, rotate_about_line
from viewer.geometry.wind import dcm_body_from_wind, drag_side_lift, effective_wind_angles, wind_angles_from_velocity

__all__ = [
    "PRESETS",
    "SEQUENCES",
    "aim_camera",
    "alternate_euler",
    "angle_between_attitudes",
    "angle_between_vectors",
    "apply_projective_map",
    "axis_angle_from_quaternion",
    "blocked_direction",
    "body_rates_from_euler_rates",
    "camera_coordinates",
    "conjugate_quaternion",
    "convert_attitude",
    "dcm_body_from_wind",
    "dcm_earth_from_inertial",
    "dcm_ned_from_earth",
    "distance_from_lock",
    "drag_side_lift",
    "earth_velocity_from_inertial",
    "effective_wind_angles",
    "elementary_dcm",
    "euler_from_matrix",
    "euler_from_quaternion",
    "euler_rates_from_body_rates",
    "fit_projective_map",
    "gimbal_axes",
    "gimbal_frames",
    "image_from_tilted",
    "interpolate_euler",
    "is_gimbal_locked",
    "matrix_from_euler",
    "matrix_from_quaternion",
    "multiply_quaternions",
    "nearest_euler",
    "nearest_rotation",
    "ned_position_from_earth",
    "project_parallel",
    "project_perspective",
    "quaternion_aligning_z",
    "quaternion_from_axis_angle",
    "quaternion_from_euler",
    "quaternion_from_matrix",
    "quaternion_from_rotation_vector",
    "rotate_about_line",
    "rotation_vector_from_quaternion",
    "slerp",
    "small_angle_dcm",
    "tilt_for_parallel_verticals",
    "tilted_from_image",
    "wind_angles_from_velocity",
]

//! A timetable crosses as three flat arrays: machines, starts and ladles.

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::shop::Shop;
use crate::timetable::Timetable;

pub type ArraysOut<'py> = (Bound<'py, PyArray1<i32>>, Bound<'py, PyArray1<i64>>, Bound<'py, PyArray1<i32>>);
pub type ArraysIn<'py> = (PyReadonlyArray1<'py, i32>, PyReadonlyArray1<'py, i64>, PyReadonlyArray1<'py, i32>);

pub fn to_arrays(py: Python<'_>, timetable: Timetable) -> ArraysOut<'_> {
    let Timetable { machines, starts, ladles, .. } = timetable;
    (PyArray1::from_vec(py, machines), PyArray1::from_vec(py, starts), PyArray1::from_vec(py, ladles))
}

pub fn from_arrays(shop: &Shop, (machines, starts, ladles): &ArraysIn<'_>) -> Timetable {
    Timetable {
        stages: shop.stages.len(),
        machines: machines.as_array().to_vec(),
        starts: starts.as_array().to_vec(),
        ladles: ladles.as_array().to_vec(),
    }
}

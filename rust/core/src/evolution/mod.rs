//! The evolutionary algorithms of Mara, Asih & Kuo (2019).

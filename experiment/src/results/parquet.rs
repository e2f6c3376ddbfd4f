//! Tables as Parquet. They are made from the finished CSV files, when each column's type is known.

use std::error::Error;
use std::fs::File;
use std::str::FromStr;
use std::sync::Arc;

use csv::StringRecord;
use parquet::basic::{Compression, ConvertedType, Repetition, Type as Physical};
use parquet::data_type::{BoolType, ByteArrayType, DataType, DoubleType, Int64Type};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::types::Type;

use super::columns::ColumnType;
use super::{Column, TableReader, without_guard};

/// A group of rows is in memory at once.
const GROUP_BYTES: usize = 16 << 20;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

pub(super) fn convert(mut table: TableReader, columns: &[Column], file: &File) -> Outcome {
    let fields = columns.iter().map(|column| field(column).map(Arc::new));
    let schema = Type::group_type_builder("schema").with_fields(fields.collect::<Outcome<_>>()?);
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY);
    let mut writer =
        SerializedFileWriter::new(file, Arc::new(schema.build()?), Arc::new(properties.build()))?;
    loop {
        let (mut rows, mut row, mut bytes) = (Vec::new(), StringRecord::new(), 0);
        while bytes < GROUP_BYTES && table.next(&mut row)?.is_some() {
            bytes += row.as_slice().len() + size_of::<usize>() * (row.len() + 16);
            rows.push(row.clone());
        }
        if rows.is_empty() {
            return writer.close().map(drop).map_err(Into::into);
        }
        let mut group = writer.next_row_group()?;
        for (place, column) in columns.iter().enumerate() {
            let out = group.next_column()?.ok_or("the schema lacks a column")?;
            let fields: Vec<_> = rows.iter().map(|row| &row[place]).collect();
            match column.kind {
                ColumnType::Bool => write::<BoolType, bool>(out, &fields, |truth| truth),
                ColumnType::Integer => write::<Int64Type, i64>(out, &fields, |number| number),
                ColumnType::Unsigned => write::<Int64Type, u64>(out, &fields, u64::cast_signed),
                ColumnType::Float | ColumnType::Empty => {
                    write::<DoubleType, f64>(out, &fields, |it| it)
                }
                ColumnType::Text => {
                    write::<ByteArrayType, String>(out, &fields, |text| without_guard(&text).into())
                }
            }?;
        }
        group.close()?;
    }
}

fn field(column: &Column) -> Outcome<Type> {
    let (physical, converted) = match column.kind {
        ColumnType::Bool => (Physical::BOOLEAN, ConvertedType::NONE),
        ColumnType::Integer => (Physical::INT64, ConvertedType::NONE),
        ColumnType::Unsigned => (Physical::INT64, ConvertedType::UINT_64),
        ColumnType::Float | ColumnType::Empty => (Physical::DOUBLE, ConvertedType::NONE),
        ColumnType::Text => (Physical::BYTE_ARRAY, ConvertedType::UTF8),
    };
    let builder =
        Type::primitive_type_builder(&column.name, physical).with_converted_type(converted);
    Ok(builder.with_repetition(Repetition::OPTIONAL).build()?)
}

/// A blank field is a null.
fn write<D: DataType, V: FromStr<Err: Error + 'static>>(
    mut out: SerializedColumnWriter<'_>,
    fields: &[&str],
    convert: impl Fn(V) -> D::T,
) -> Outcome {
    let levels: Vec<_> = fields.iter().map(|field| i16::from(!field.is_empty())).collect();
    let given = fields.iter().filter(|field| !field.is_empty());
    let values = given.map(|field| field.parse().map(&convert)).collect::<Result<Vec<_>, _>>()?;
    out.typed::<D>().write_batch(&values, Some(&levels), None)?;
    Ok(out.close()?)
}

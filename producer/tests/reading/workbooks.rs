use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use crate::read_bytes;

#[test]
fn a_workbook_is_read_by_the_types_of_its_cells_and_its_rejects_by_their_rows() {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "Notes on the data").unwrap();
    let sheet = workbook.add_worksheet();
    sheet.write_row(1, 1, ["video_id", "title", "snapshot_date", "duration", "views", "likes"]).unwrap();
    for (row, views) in [(2, 1_234_567.0), (3, 12.345), (4, 12.0)] {
        sheet.write_row(row, 1, ["aaaaaaaaaaa", "Two\nlines"]).unwrap();
        let date = ExcelDateTime::parse_from_str("2024-03-06 10:30:00").unwrap();
        sheet.write_with_format(row, 3, &date, &Format::new().set_num_format("dd/mm/yy")).unwrap();
        sheet.write_with_format(row, 4, 253.0 / 86_400.0, &Format::new().set_num_format("mm:ss")).unwrap();
        sheet.write_with_format(row, 5, views, &Format::new().set_num_format("0.00E+00")).unwrap();
    }
    workbook.add_worksheet();
    let read = read_bytes("book.xlsx", &workbook.save_to_buffer().unwrap(), &[]);
    let read = read.said(&["book.xlsx/Sheet2: a trending table (xlsx)", "cannot recognise the format of"]);
    assert_eq!(read.rows("at length views likes"), "2024-03-06T10:30:00Z|253|1234567|\n2024-03-06T10:30:00Z|253|12|");
    assert_eq!(read.rejects(), "4: bad views");
}

#[test]
fn a_note_beside_a_row_or_below_the_table_rejects_nothing() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet
        .write_row(0, 0, ["video_id", "views"])
        .unwrap()
        .write_row(1, 0, ["aaaaaaaaaaa", "5", "", "check this"])
        .unwrap();
    sheet.write_row(2, 0, ["bbbbbbbbbbb", "6"]).unwrap().write(3, 3, "and that").unwrap();
    let read = read_bytes("book.xlsx", &workbook.save_to_buffer().unwrap(), crate::DATED);
    assert_eq!(read.cleanly().rows("id views"), "a|5\nb|6");
}

//! The list of keys and mouse gestures that F1 shows. It is read from the manual, so the two cannot disagree.

const MANUAL: &str = include_str!("../../docs/window.md");

/// The rows of each table under the manual's heading "Keys", with the table's title.
fn tables() -> Vec<(&'static str, Vec<(String, &'static str)>)> {
    let section =
        MANUAL.lines().skip_while(|line| *line != "## Keys").skip(1).take_while(|line| !line.starts_with("## "));
    let mut tables: Vec<(&str, Vec<_>)> = Vec::new();
    for line in section {
        match (&line.split('|').map(str::trim).collect::<Vec<_>>()[..], tables.last_mut()) {
            (["", title, "Does", ""], _) => tables.push((title, Vec::new())),
            (["", keys, does, ""], Some((_, rows))) if *keys != "---" => rows.push((keys.replace('`', ""), *does)),
            _ => {}
        }
    }
    tables
}

pub fn show(ctx: &egui::Context, open: &mut bool) {
    let modal = egui::Modal::new("keys".into()).show(ctx, |ui| {
        ui.heading("Keys and mouse");
        egui::ScrollArea::vertical().max_height(ctx.content_rect().height() - 120.0).show(ui, |ui| {
            egui::Grid::new("keys").spacing([18.0, 0.0]).min_row_height(18.0).show(ui, |ui| {
                for (title, rows) in tables() {
                    ui.end_row();
                    ui.colored_label(super::theme::ACCENT, title);
                    ui.end_row();
                    for (keys, does) in rows {
                        ui.strong(keys);
                        ui.label(does);
                        ui.end_row();
                    }
                }
            });
        });
    });
    *open &= !modal.should_close();
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_has_the_tables() {
        let tables = super::tables();
        assert!(tables.len() >= 3 && tables.iter().all(|(_, rows)| !rows.is_empty()));
        assert!(tables[0].1.iter().any(|(keys, _)| keys == "Space"));
    }
}

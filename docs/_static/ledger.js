// Show the ledger's rows that match every menu.
document.addEventListener("DOMContentLoaded", () => {
  const form = document.getElementById("filters");
  if (!form) return;
  const menus = [...form.querySelectorAll("select")];
  const rows = [...document.querySelectorAll("#claims tbody tr")];
  const filter = () => {
    for (const row of rows) {
      row.hidden = menus.some((menu) => menu.value && row.dataset[menu.name] !== menu.value);
    }
    const shown = rows.filter((row) => !row.hidden).length;
    form.querySelector("output").textContent = `${shown} of ${rows.length} claims`;
  };
  form.addEventListener("change", filter);
  window.addEventListener("pageshow", filter); // going back restores the menus
});

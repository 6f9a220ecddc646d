// Offers the browser's time zone: it leads the list, and is chosen unless the page has a choice already.
{
  const select = document.querySelector("select[name=time_zone]");
  const here = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const option = [...select.options].find((each) => each.value === here);
  if (option) {
    const chosen = select.value || here;
    select.options[0].after(option);
    select.value = chosen;
  }
}

<?xml version="1.0" encoding="UTF-8"?>
<Kvittens xmlns="http://www.kronofogden.se/mottagning/v2">
  <Transaktionsid>00000000-0000-4000-8000-000000000175</Transaktionsid>
  <TypAvFil>Ansökan om betalningsföreläggande (BF) XML vV2</TypAvFil>
  <Kvittensversion>2.0</Kvittensversion>
  <Status>Filen är mottagen och alla fält har korrekt format</Status>
  <TidpunktIFil>2026-09-15T00:00:00+02:00</TidpunktIFil>
  <Fillopnummer>175</Fillopnummer>
  <Filnamn>ABC.BF.ANSOKAN.V2.260915.xml</Filnamn>
  <Intressentkod>ABC</Intressentkod>
  <TidpunktInkommen>2026-09-15T09:00:00+02:00</TidpunktInkommen>
  <TidpunktBehandlad>2026-09-15T09:00:07+02:00</TidpunktBehandlad>
  <AntalHandlingarTotalt>2</AntalHandlingarTotalt>
</Kvittens>

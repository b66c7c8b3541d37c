"""One small bill, under the headings that ERPs give it."""

import pandas as pd
import pytest

BILL = {"a": {"w": 2, "f": 1}, "w": {"s": 32}}
EXPORTS = {
    "plain": "Parent,Component,Qty per\na,w,2\na,f,1\nw,s,32\n",
    "SAP's list": "Material,Plant,Alternative BOM,Base quantity,Item,Item category,Component,Quantity,"
    "Component unit\na,1000,1,10,0010,L,w,20,PC\na,1000,1,10,0020,T,,1,PC\na,1000,1,10,0030,L,f,10,PC\n"
    "a,1000,1,10,0040,D,drawing,1,PC\nw,1000,1,1,0010,L,s,32,PC\n",
    "SAP's fields": "MATNR;STLAL;BMENG;POSNR;IDNRK;MENGE;MEINS;AUSCH\na;01;1;0010;w;2;ST;0,00\n"
    "a;01;1;0020;f;1;ST;0,00\nw;01;1.000;0010;s;32.000;ST;0,00\n",
    "SAP's explosion": "Material,a\nPlant,1000\n\nExplosion level,Item,Component number,Object description,"
    "Comp. Qty (CUn),Component unit\n.1,0010,w,Wheel,2,PC\n..2,0010,s,Spoke,64,PC\n.1,0020,f,Frame,1,PC\n",
    "Odoo": "Product,Reference,Quantity,Unit of Measure,BoM Type,BoM Lines/Component,BoM Lines/Quantity,"
    "BoM Lines/Product Unit of Measure\n[a] Bike,,5,Units,Manufacture this product,[w] Wheel,10,Units\n"
    ",,,,,[f] Frame,5,Units\n[w] Wheel,,1,Units,Manufacture this product,[s] Spoke,32,Units\n",
    "Odoo's fields": "id,product_tmpl_id,product_qty,bom_line_ids/product_id,bom_line_ids/product_qty\n"
    "b1,a,2,w,4\n,,,f,2\nb2,w,1,s,32\n",
    "Odoo in French": "Produit;Quantité;Lignes de nomenclature/Composant;Lignes de nomenclature/Quantité\n"
    "a;2;w;4\n;;f;2\nw;1;s;32\n",
    "Business Central": "Production BOM No.,Version Code,Line No.,Type,No.,Description,Quantity per,Unit of "
    "Measure Code,Scrap %,Starting Date,Ending Date\na,,10000,Item,w,Wheel,2,PCS,0,,\n"
    "a,,15000,,,A note,0,,0,,\na,,20000,Item,f,Frame,1,PCS,0,,\nw,,10000,Item,s,Spoke,32,PCS,0,,\n",
    "Business Central's assembly": "Parent Item No.,Type,No.,Quantity per\na,Item,w,2\na,Resource,LINDA,30\n"
    "a,Item,f,1\nw,Item,s,32\n",
    "Business Central's structure": "Indentation,No.,Qty. per Parent,Qty. per Top Item\n0,a,1,1\n1,w,2,2\n"
    "2,s,32,64\n1,f,1,1\n",
    "ERPNext": "ID,Item,Is Active,Is Default,Quantity,ID (Items),Item Code (Items),Qty (Items),UOM (Items)\n"
    "BOM-a-1,a,1,0,1,x1,w,7,Nos\n,,,,,x2,f,7,Nos\nBOM-a-2,a,1,1,4,x3,w,8,Nos\n,,,,,x4,f,4,Nos\n"
    "BOM-w-1,w,1,1,1,x5,s,32,Nos\n",
    "German": "Baugruppe;Pos;Komponente;Menge;ME\na;10;w;2,0;Stk\na;20;f;1,0;ST\nw;10;s;32;Stück\n",
    "French": "Article parent;Composant;Quantité;Unité\na;w;2;U\na;f;1;U\nw;s;32;U\n",
    "Spanish": "Producto;Componente;Cantidad\na;w;2\na;f;1\nw;s;32\n",
    "product and material": "Material,Product,Qty\nw,a,2\nf,a,1\ns,w,32\n",
    "for a hundred": "Parent,Child,Qty per 100\na,w,200\na,f,100\nw,s,3200\n",
    "a drawing's list": "ITEM NO.,PART NUMBER,Material,QTY.\n1,a,,1\n1.1,w,,2\n1.1.1,s,steel,32\n"
    "1.2,f,alu,1\n",
}


@pytest.mark.parametrize("export", EXPORTS)
def test_exports_give_the_same_bill(taken, export):
    assert taken(EXPORTS[export]) == BILL


def test_any_column_can_be_named(taken):
    columns = {"parent": "Up", "component": "Down", "quantity": "N", "base_quantity": "Per", "scrap": "Lost"}
    assert taken("Down,Up,N,Per,Lost\nw,a,30,10,10%\n", columns=columns) == {"a": {"w": 3.3}}


def test_a_data_frame_may_have_numbers_for_names(taken):
    frame = pd.DataFrame({"parent": ["a", None, 7], "component": [7, 8, 9], "quantity": [2, 1, 0.5]})
    assert taken(frame) == {"a": {"7": 2, "8": 1}, "7": {"9": 0.5}}


@pytest.mark.parametrize(
    ("bom", "role"),
    [
        ("Item,Material,Qty\na,w,2\n", "parent"),
        ("Parent,What,Qty\na,w,2\n", "component"),
        ("Parent,Quantity,Component,Qty\na,10,w,20\n", "quantity"),
        ("Parent,Component,Price\na,w,2\n", "quantity"),
    ],
)
def test_a_column_is_never_guessed(refused, bom, role):
    assert f"--column {role}=HEADING" in refused(bom)


def test_an_ignored_column_that_may_matter_is_named(taken, told):
    taken("Parent,Component,Qty,Cutting loss\na,w,2,4%\n")
    assert told('--column scrap="Cutting loss"', warned=True)
    taken("Parent,Quantity,Component,Component quantity\na,10,w,20\n")
    assert told("--column base_quantity='Quantity'", warned=True)
